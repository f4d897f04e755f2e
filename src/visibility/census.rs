//! What the visibility buffer says of each face.
