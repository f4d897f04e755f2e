//! Models that a field colours.

use super::*;

fn colored_by(scene: Scene, options: FieldOptions) -> Picture {
    let options = FieldOptions { field: FieldChoice::Named("f".into()), ..options };
    let mesh = Mesh::of(scene).with_field(&options).unwrap().without(Cutaway::default());
    draw(
        &mesh,
        camera(DVec3::X * 2.0, Projection::Parallel),
        one_sample(Shading::Auto),
        &Overlays::default(),
    )
}

#[test]
fn a_field_is_interpolated_before_it_is_mapped_and_light_does_not_hide_it() {
    let mut scene = pane(0.0, 1.05);
    scene.set_field("f", Domain::Vertex, vec![-1.0f32, 1.0, 1.0, -1.0]);
    let picture = colored_by(
        scene,
        FieldOptions { colormap: Some(Colormap::Coolwarm), ..FieldOptions::default() },
    );
    // The map's middle is light grey, where mixing its blue and red ends would give purple.
    let [left, middle] = [10, 20].map(|x| at(&picture, x, 20));
    assert!(
        [middle.r, middle.g, middle.b].iter().all(|level| (195..=230).contains(level)),
        "{middle:?}"
    );
    assert!(left.b > 170 && left.r < 90, "{left:?}");
}

#[test]
fn hiding_a_label_takes_its_points_and_its_faces() {
    let mut scene = pane(0.0, 0.5).with_points([dvec3(0.0, 1.55, 0.05), dvec3(0.0, -1.45, 0.05)]);
    scene.set_field("f", Domain::Vertex, vec![3u8, 3, 3, 3, 3, 1]);
    let seen = |label: i64| {
        let picture = colored_by(
            scene.clone(),
            FieldOptions { hidden_labels: [label].into(), ..FieldOptions::default() },
        );
        [5, 20, 35].map(|x| at(&picture, x, 19).a > 0)
    };
    assert_eq!([1, 3].map(seen), [[false, true, true], [true, false, false]]);
}
