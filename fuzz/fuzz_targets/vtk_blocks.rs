//! Any bytes as the binary data of an XML file's array, under each compressor.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for compressor in ["", "vtkZLibDataCompressor", "vtkLZ4DataCompressor", "vtkLZMADataCompressor"] {
        for encoding in ["raw", "base64"] {
            let start = format!(
                "<VTKFile type='ImageData' compressor='{compressor}'><ImageData>\
                 <Piece Extent='0 1 0 1 0 1'><PointData>\
                 <DataArray type='Int16' format='appended' offset='0'/>\
                 </PointData></Piece></ImageData><AppendedData encoding='{encoding}'>_"
            );
            let file = [start.as_bytes(), bytes, b"</AppendedData></VTKFile>"].concat();
            let _ = facetty::Model::from_bytes("a.vti", &file);
        }
    }
});
