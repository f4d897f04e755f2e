use super::*;
use crate::scene::material::{Lighting, Paint};

pub(super) const ROOT: &str = "3D/3dmodel.model";

/// An object with the same triangle once for each set of attributes.
pub(super) fn object(id: u32, attributes: &str, triangles: &[&str]) -> String {
    let vertices =
        TRIANGLE.map(|at| format!("<vertex x='{}' y='{}' z='{id}'/>", at.x, at.y)).concat();
    let triangles: String =
        triangles.iter().map(|more| format!("\n<triangle v1='0' v2='1' v3='2' {more}/>")).collect();
    format!(
        "<object id='{id}' {attributes}><mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh></object>"
    )
}

pub(super) fn assembly(id: u32, components: &[&str]) -> String {
    let components: String = components.iter().map(|each| format!("<component {each}/>")).collect();
    format!("<object id='{id}'><components>{components}</components></object>")
}

/// Builds object 1.
pub(super) fn model(resources: &str) -> Vec<u8> {
    format!("<model><resources>{resources}</resources><build><item objectid='1'/></build></model>")
        .into()
}

fn color_of(scene: &Scene, face: usize) -> Rgba {
    Rgba::from_linear(material(scene, face).color)
}

#[test]
fn ids_may_repeat_across_parts_and_transforms_act_on_rows() {
    let turned =
        "objectid='1' p:path='/3D/Objects/B%20b.model' transform='0 1 0 -1 0 0 0 0 1 5 0 0'";
    let scene = load(zip(&[
        (ROOT, &model(&assembly(1, &["objectid='1' p:path='/3D/a.model'", turned]))),
        ("3D/a.model", &model(&object(1, "name='A &amp; a'", &[""]))),
        ("3D/Objects/b b.model", &model(&object(1, "name='B'", &["", ""]))),
    ]));
    assert_eq!([0, 1, 2].map(|face| part(&scene, face).unwrap()), ["A & a", "B", "B"]);
    assert_eq!(outlines(&scene)[2][1], dvec3(5.0, 1.0, 1.0));
    assert_eq!(
        (scene.source_map.file(2), scene.source_map.place(2)),
        (Some("model/3D/Objects/b b.model"), Some(Place::Line(3)))
    );
}

#[test]
fn the_relationships_name_the_root_and_its_unit_is_kept() {
    let inches = String::from_utf8(sample("pyramid.model")).unwrap().replace("millimeter", "inch");
    let relationships =
        b"<Relationships><Relationship Type='a/3dmodel' Target='/Z/main.model'/></Relationships>";
    let scene = load(zip(&[
        (ROOT, b"<model/>"),
        ("_rels/.rels", relationships),
        ("Z/main.model", inches.as_bytes()),
    ]));
    assert_is_pyramid(&scene);
    assert_eq!(scene.unit.as_deref(), Some("inch"));
}

#[test]
fn triangles_take_materials_colours_and_textures_from_their_groups() {
    let groups = "<basematerials id='2'><base displaycolor='#FF0000'/><base displaycolor='#808080'/></basematerials>\
        <m:colorgroup id='3'><m:color color='#FF0000'/><m:color color='#0000FFFF'/></m:colorgroup>\
        <m:texture2d id='4' path='/3D/t.png'/>\
        <m:texture2dgroup id='5' texid='4'><m:tex2coord u='.5' v='.75'/></m:texture2dgroup>\
        <m:multiproperties id='6' pids='2 5'><m:multi pindices='1 0'/></m:multiproperties>";
    let triangles = [
        "",
        "p1='0'",
        "pid='3' p1='0' p2='1' p3='0'",
        "pid='5' p1='0'",
        "pid='6' p1='0'",
        "pid='9' p1='0'",
    ];
    let resources = groups.to_owned() + &object(1, "pid='2' pindex='1'", &triangles);
    let scene = load(zip(&[(ROOT, &model(&resources)), ("3D/t.png", RED_OVER_BLUE)]));
    assert_eq!([color_of(&scene, 0), color_of(&scene, 1)], [Rgba::opaque(128, 128, 128), RED]);
    assert_eq!(
        [0, 1, 2].map(|corner| at_corner(&scene, COLOR, 2, corner)),
        [RED, BLUE, RED].map(Some)
    );
    for face in [3, 4] {
        let uv = at_corner(&scene, UV, face, 0).unwrap();
        let Paint::Texture(texture) = &material(&scene, face).coats[0].paint else { panic!() };
        assert_eq!(texel(texture, uv.into()), RED);
    }
    assert_says(&scene.warnings[0], "3dmodel.model:7: left out 1 triangle colour");
}

#[test]
fn bambu_volumes_are_outlined_or_coloured_by_their_filament() {
    // The last triangle is split in four, and three of the pieces have filament 1.
    let painted =
        object(2, "", &["", "paint_color='4'", "paint_color='0C'", "paint_color='44843'"]);
    let resources =
        painted + &object(3, "", &[""]) + &assembly(1, &["objectid='2'", "objectid='3'"]);
    let settings = b"<config><object id='1'><metadata key='extruder' value='2'/>\
        <part id='2' subtype='normal_part'><metadata key='name' value='body'/></part>\
        <part id='3' subtype='negative_part'/></object></config>";
    let scene = load(zip(&[
        (ROOT, &model(&resources)),
        ("Metadata/model_settings.config", settings),
        (
            "Metadata/project_settings.config",
            br##"{"filament_colour": ["#FF0000", "#0000FF", "#00FF00"]}"##,
        ),
    ]));
    assert_eq!(
        [0, 1, 2, 3].map(|face| color_of(&scene, face)),
        [BLUE, RED, Rgba::opaque(0, 255, 0), RED]
    );
    assert_eq!(
        [3, 4].map(|face| material(&scene, face).lighting),
        [Lighting::Lit, Lighting::Outline]
    );
    assert_eq!(part(&scene, 0), Some("body"));
}

#[test]
fn a_prusa_extruder_without_a_colour_has_its_filaments() {
    let painted =
        object(1, "", &["", "slic3rpe:mmu_segmentation='8'", "slic3rpe:mmu_segmentation='44843'"]);
    let settings = b"; extruder_colour = \"\";#0000FF\r\n; filament_colour = #FF0000;#00FF00\r\n";
    let scene = load(zip(&[(ROOT, &model(&painted)), ("Metadata/Slic3r_PE.config", settings)]));
    assert_eq!([0, 1, 2].map(|face| color_of(&scene, face)), [RED, BLUE, RED]);
    assert_says(&scene.warnings[0], "left out 1 painted pattern");
}

#[test]
fn a_composite_mixes_by_proportion_and_a_colour_has_no_sign() {
    let groups = "<basematerials id='2'><base displaycolor='#FF0000'/><base displaycolor='#0000FF'/>\
        <base displaycolor='#+00000'/></basematerials><m:compositematerials id='3' matid='2' matindices='1 0'>\
        <m:composite values='.1 .3'/><m:composite values='0 0'/><m:composite values='.2'/></m:compositematerials>";
    let triangles = ["p1='0'", "p1='1'", "p1='2'", "pid='2' p1='2'"];
    let scene =
        load(zip(&[(ROOT, &model(&(groups.to_owned() + &object(1, "pid='3'", &triangles))))]));
    for (face, red) in [0.75, 0.5, 0.0].into_iter().enumerate() {
        assert!(
            material(&scene, face).color.abs_diff_eq(glam::vec4(red, 0.0, 1.0 - red, 1.0), 1e-6)
        );
    }
    assert_eq!(scene.face_styles.get(3).material, None);
}

#[test]
fn prusa_modifiers_are_ranges_of_triangles() {
    let volume = |first, kind| {
        format!(
            "<volume firstid='{first}' lastid='{first}'><metadata key='volume_type' value='{kind}'/></volume>"
        )
    };
    let volumes = [volume(0, "ModelPart"), volume(1, "ParameterModifier"), volume(2, "ModelPart")];
    let settings = format!("<config><object id='1'>{}</object></config>", volumes.concat());
    let scene = load(zip(&[
        (ROOT, &model(&object(1, "", &[""; 3]))),
        ("Metadata/Slic3r_PE_model.config", settings.as_bytes()),
    ]));
    let lighting =
        |face| scene.material(scene.face_styles.get(face)).map(|material| material.lighting);
    assert_eq!([0, 1, 2].map(lighting), [None, Some(Lighting::Outline), None]);
}

#[test]
fn a_sliced_file_with_no_geometry_says_so() {
    let sliced =
        zip(&[(ROOT, b"<model><resources/><build/></model>"), ("Metadata/plate_1.gcode", b"G28")]);
    assert_says(error(sliced), "holds G-code but no geometry");
}

#[test]
fn each_error_is_named_with_its_member_and_line() {
    let triangle = object(1, "", &[""]);
    for (resources, message) in [
        (
            triangle.replace("v3='2'", "v3='3'"),
            "model/3D/3dmodel.model:2: vertex index 3 is out of range",
        ),
        (triangle.replace("x='1'", "x='one'"), ":1: <vertex> needs a number for `x`, not `one`"),
        (triangle.replace("</mesh>", ""), ":2: invalid XML"),
        (triangle.repeat(2), ":2: object 1 is defined twice"),
        (assembly(1, &["objectid='2'"]), "object 2 in `3d/3dmodel.model` is used but not defined"),
        (assembly(1, &["objectid='1'"]), "contains itself"),
        (assembly(1, &["objectid='1' p:path='/a.model'"]), "the archive has no `a.model`"),
        (assembly(1, &["objectid='2' transform='1 0 0'"]), "a transform needs 12 numbers"),
    ] {
        assert_says(error(zip(&[(ROOT, &model(&resources))])), message);
    }
}
