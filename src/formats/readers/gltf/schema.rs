//! The parts of glTF's JSON that affect a picture, with its extensions.
//!
//! The `gltf` crate keeps transforms in f32, and models of places on Earth need f64. Every index is
//! still unchecked.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::formats::diagnostics::{Result, diagnostic};

/// The item that an index names.
pub(super) fn item<'a, T>(list: &'a [T], index: usize, noun: &str) -> Result<&'a T> {
    list.get(index).ok_or_else(|| {
        diagnostic(format!("there is no {noun} {index}: the file has {}", list.len()))
    })
}

/// The indices of accessors, or Draco's own numbers, by the name of the attribute.
pub(super) type Attributes = BTreeMap<String, usize>;

/// Extensions of which only the names are read.
pub(super) type Extensions = BTreeMap<String, serde::de::IgnoredAny>;

/// Every field may be left out, and is named in camel case.
macro_rules! objects {
    ($($name:ident { $($(#[$meta:meta])* $field:ident: $type:ty),* $(,)? })*) => {$(
        #[derive(Default, Deserialize)]
        #[serde(default, rename_all = "camelCase")]
        pub(super) struct $name { $($(#[$meta])* pub $field: $type),* }
    )*};
}

objects! {
    Document {
        asset: Option<Asset>,
        extensions_required: Vec<String>,
        extensions: Extensions,
        animations: Vec<Animation>,
        scene: usize,
        scenes: Vec<Roots>,
        nodes: Vec<Node>,
        meshes: Vec<Mesh>,
        skins: Vec<Skin>,
        accessors: Vec<Accessor>,
        buffer_views: Vec<View>,
        buffers: Vec<Buffer>,
        materials: Vec<Material>,
        textures: Vec<Texture>,
        samplers: Vec<Sampler>,
        images: Vec<Image>,
        /// How many numbers were not finite, and were left out.
        #[serde(skip)] non_finite: usize,
    }
    Asset { version: serde_json::Value }
    Roots { nodes: Vec<usize> }

    Node {
        name: Option<String>,
        children: Vec<usize>,
        mesh: Option<usize>,
        skin: Option<usize>,
        weights: Option<Vec<f32>>,
        matrix: Option<[f64; 16]>,
        translation: [f64; 3],
        rotation: Option<[f64; 4]>,
        scale: Option<[f64; 3]>,
        extensions: NodeExtensions,
    }
    NodeExtensions {
        #[serde(rename = "EXT_mesh_gpu_instancing")] instancing: Option<Instancing>,
        #[serde(rename = "KHR_node_visibility")] visibility: Visibility,
        #[serde(flatten)] others: Extensions,
    }
    Visibility { visible: Option<bool> }
    Instancing { attributes: Attributes }
    Skin { joints: Vec<usize>, inverse_bind_matrices: Option<usize> }

    Animation { name: Option<String>, channels: Vec<Channel>, samplers: Vec<AnimationSampler> }
    Channel { sampler: usize, target: ChannelTarget }
    ChannelTarget { node: Option<usize>, path: String }
    AnimationSampler { input: usize, output: usize, interpolation: Option<String> }

    Mesh { name: Option<String>, primitives: Vec<Primitive>, weights: Vec<f32> }
    Primitive {
        attributes: Attributes,
        indices: Option<usize>,
        material: Option<usize>,
        mode: Option<u32>,
        targets: Vec<Attributes>,
        extensions: PrimitiveExtensions,
        /// Other primitives index the same positions.
        #[serde(skip)] shares_vertices: bool,
    }
    PrimitiveExtensions {
        #[serde(rename = "KHR_draco_mesh_compression")] draco: Option<Draco>,
        #[serde(flatten)] others: Extensions,
    }
    Draco { buffer_view: usize, attributes: Attributes }

    Accessor {
        buffer_view: Option<usize>,
        byte_offset: usize,
        component_type: u32,
        normalized: bool,
        count: usize,
        #[serde(rename = "type")] shape: String,
        sparse: Option<Sparse>,
    }
    Sparse { count: usize, indices: SparseList, values: SparseList }
    SparseList { buffer_view: usize, byte_offset: usize, component_type: u32 }
    View {
        buffer: usize,
        byte_offset: usize,
        byte_length: usize,
        byte_stride: usize,
        extensions: ViewExtensions,
    }
    ViewExtensions {
        #[serde(rename = "EXT_meshopt_compression", alias = "KHR_meshopt_compression")]
        meshopt: Option<Meshopt>,
    }
    Meshopt {
        buffer: usize,
        byte_offset: usize,
        byte_length: usize,
        byte_stride: usize,
        count: usize,
        mode: MeshoptMode,
        filter: MeshoptFilter,
    }
    Buffer { uri: Option<String> }

    Material {
        pbr_metallic_roughness: Pbr,
        normal_texture: Option<TextureInfo>,
        occlusion_texture: Option<TextureInfo>,
        emissive_factor: [f32; 3],
        emissive_texture: Option<TextureInfo>,
        alpha_mode: String,
        alpha_cutoff: Option<f32>,
        double_sided: bool,
        extensions: MaterialExtensions,
    }
    Pbr {
        #[serde(alias = "diffuseFactor")] base_color_factor: Option<[f32; 4]>,
        #[serde(alias = "diffuseTexture")] base_color_texture: Option<TextureInfo>,
        metallic_factor: Option<f32>,
        roughness_factor: Option<f32>,
        metallic_roughness_texture: Option<TextureInfo>,
        specular_factor: Option<[f32; 3]>,
        glossiness_factor: Option<f32>,
        specular_glossiness_texture: Option<TextureInfo>,
    }
    MaterialExtensions {
        #[serde(rename = "KHR_materials_unlit")] unlit: Option<serde::de::IgnoredAny>,
        #[serde(rename = "KHR_materials_pbrSpecularGlossiness")] glossy: Option<Pbr>,
        #[serde(rename = "KHR_materials_emissive_strength")] emission: Emission,
        #[serde(rename = "KHR_materials_transmission")] glass: Glass,
        #[serde(flatten)] others: Extensions,
    }
    Emission { emissive_strength: Option<f32> }
    Glass { transmission_factor: f32, transmission_texture: Option<TextureInfo> }
    TextureInfo {
        /// Some exporters write −1 or nothing for a texture that a material lacks.
        index: Option<i64>,
        tex_coord: u32,
        scale: Option<f32>,
        strength: Option<f32>,
        extensions: TextureInfoExtensions,
    }
    TextureInfoExtensions { #[serde(rename = "KHR_texture_transform")] transform: TextureTransform }
    TextureTransform { offset: [f32; 2], rotation: f32, scale: Option<[f32; 2]>, tex_coord: Option<u32> }
    Texture { source: Option<usize>, sampler: Option<usize>, extensions: TextureExtensions }
    TextureExtensions {
        #[serde(rename = "EXT_texture_webp")] webp: Option<Alternative>,
        #[serde(rename = "KHR_texture_basisu")] basisu: Option<Alternative>,
    }
    Alternative { source: usize }
    Sampler { wrap_s: u32, wrap_t: u32, mag_filter: Option<u32>, min_filter: Option<u32> }
    Image { uri: Option<String>, buffer_view: Option<usize> }
}

impl Node {
    /// An invisible node hides its descendants too.
    pub fn is_visible(&self) -> bool {
        self.extensions.visibility.visible != Some(false)
    }
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) enum MeshoptMode {
    #[default]
    Attributes,
    Triangles,
    Indices,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(super) enum MeshoptFilter {
    #[default]
    None,
    Octahedral,
    Quaternion,
    Exponential,
    Color,
}
