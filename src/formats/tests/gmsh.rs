use super::vtk::area_and_volume;
use super::*;

/// Two tetrahedra back to back, with a triangle on their surface and one between them.
const VERSION_2: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n3\n2 1 \"the inlet\"\n3 1 \"upper\"\n3 7 \"all\"\n$EndPhysicalNames
$Nodes\n5\n10 0 0 0\n20 1 0 0\n9000000000 0 1 0\n4 0 0 3\n5 0 0 -3\n$EndNodes
$Elements\n6\n1 2 2 1 1 10 20 4\n2 2 2 0 2 10 20 9000000000
3 4 2 1 1 10 20 9000000000 4\n4 4 2 7 1 10 20 9000000000 4
5 4 2 2 2 10 20 9000000000 5\n6 4 2 7 2 10 20 9000000000 5\n$EndElements\n";

/// A second-order triangle in two partitions' entities, with a line that only parts them.
const VERSION_4: &str = "$MeshFormat\n4.1 0 8\n$EndMeshFormat
$PartitionedEntities\n2\n0\n0 1 1 0\n3 2 1 2 1 2 0 0 0 1 1 0 0 0\n2 2 1 1 1 0 0 0 1 1 0 1 -5 0\n$EndPartitionedEntities
$Nodes\n1 6 1 6\n2 2 1 6\n1 2 3 4 5 6\n0 0 0 9 9\n2 0 0 9 9\n0 2 0 9 9\n1 0 0 9 9\n1 1 0 9 9\n0 1 0 9 9\n$EndNodes
$Elements\n2 2 1 2\n1 3 1 1\n1 1 2\n2 2 9 1\n2 1 2 3 4 5 6\n$EndElements\n";

fn view(kind: &str, step: u32, items: &[&str]) -> String {
    format!(
        "${kind}\n1\n\"p\"\n1\n0.5\n3\n{step}\n1\n{}\n{}\n$End{kind}\n",
        items.len(),
        items.join("\n")
    )
}

pub(super) fn specimens() -> Vec<Vec<u8>> {
    vec![
        (VERSION_2.to_owned() + &view("ElementNodeData", 0, &["3 4 1 1 1 1"])).into(),
        VERSION_4.into(),
    ]
}

#[test]
fn groups_are_parts_and_an_element_in_two_of_them_counts_once() {
    let scene = load(VERSION_2);
    assert_eq!((scene.faces.len(), area_and_volume(&scene).1), (6, Some(1.0)));
    assert_eq!(scene.parts.names(), ["upper", "the inlet", "volume 2"]);
    let parts = Vec::from_iter((0..6).filter_map(|face| part(&scene, face)));
    assert_eq!(parts, ["the inlet", "upper", "upper", "volume 2", "volume 2", "volume 2"]);
    let [groups, inside] = &warnings(&scene)[..] else { panic!("{:?}", scene.warnings) };
    assert_says(groups, "all in other groups: `all`");
    assert_says(inside, "flat cells that lie inside the volume");
}

#[test]
fn partitions_have_no_seam_and_a_higher_order_has_a_note() {
    let scene = load(VERSION_4);
    assert_eq!((faces(&scene), scene.lines.len()), (vec![&[0, 1, 2][..]], 0));
    assert_says(&warnings(&scene)[0], "by their corners");
}

#[test]
fn a_view_shows_its_last_step_from_all_its_sections() {
    let sections = [
        view("ElementData", 0, &["1 9"]),
        view("ElementData", 1, &["3 30"]),
        view("ElementData", 1, &["5 50"]),
    ];
    let scene = load(VERSION_2.to_owned() + &sections.concat());
    let values = field(&scene, "p");
    assert!(values[0].is_nan() && values[2] == 30.0 && values[4] == 50.0);
    assert_says(warnings(&scene).concat(), "the last is shown");

    let scene =
        load(VERSION_2.to_owned() + &view("ElementNodeData", 0, &["3 4 1 1 1 1", "5 4 3 5 7 9"]));
    assert_eq!(field(&scene, "p"), [2.0, 3.0, 4.0, 1.0, 9.0]);
}

#[test]
fn errors_have_their_place_and_cause() {
    let cases = [
        ("10 20 4\n", "10 21 4\n", "model:20: there is no node 21"),
        ("2.2 0 8", "4 0 8", "this is version 4 of Gmsh's format"),
        ("1 2 2 1 1", "1 200 2 1 1", "model:20: facetty does not read elements of type 200"),
        ("$Nodes\n5", "$Nodes\n4", "model:16: expected `$EndNodes`, found `5`"),
        ("$Nodes\n5", "$Nodes\n4000000000", "which the rest of the file cannot hold"),
        ("$EndElements", "", "cut short"),
    ];
    for (old, new, words) in cases {
        assert_says(error(VERSION_2.replace(old, new)), words);
    }
}
