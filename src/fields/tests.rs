use glam::DVec3;
use proptest::prelude::*;

use super::scale::Scale;
use super::*;
use crate::color::Rgba;
use crate::scene::Scene;
use crate::scene::attributes::{Array, Domain};
use crate::scene::fields::Component;

fn cloud(count: usize) -> Scene {
    Scene::default().with_points((0..count).map(|index| DVec3::Z * index as f64))
}

fn with_field(name: &str, values: &[f32]) -> Scene {
    let mut scene = cloud(values.len());
    scene.set_field(name, Domain::Vertex, values.to_vec());
    scene
}

fn named(name: &str) -> FieldOptions {
    FieldOptions { field: FieldChoice::Named(name.into()), ..FieldOptions::default() }
}

fn coloring(scene: &Scene, options: &FieldOptions) -> FieldColoring {
    FieldColoring::new(scene, options, &StatisticsCache::default()).unwrap().unwrap()
}

fn color(coloring: &FieldColoring, value: f64) -> Rgba {
    Rgba::from_linear(coloring.color(Some(value)).extend(1.0))
}

#[test]
fn viridis_runs_from_its_published_purple_to_its_yellow_and_nan_has_neither() {
    let coloring = coloring(&with_field("T", &[0.0, 2.5, f32::NAN, f32::INFINITY]), &named("t"));
    let (purple, yellow) = (Rgba::opaque(0x44, 0x01, 0x54), Rgba::opaque(0xfd, 0xe7, 0x25));
    assert_eq!(
        [-1.0, 0.0, 2.5, 9.0].map(|value| color(&coloring, value)),
        [purple, purple, yellow, yellow]
    );
    assert_eq!(color(&coloring, f64::NAN), Rgba::opaque(128, 128, 128));
    assert_eq!(
        (coloring.statistics.range, coloring.statistics.without_value),
        (Some([0.0, 2.5]), 2)
    );
}

#[test]
fn a_logarithmic_scale_starts_at_the_least_positive_value_and_ticks_at_powers_of_ten() {
    let options = FieldOptions { is_logarithmic: true, ..named("p") };
    let scale = coloring(&with_field("p", &[-3.0, 0.0, 0.5, 50.0, 5000.0]), &options).scale;
    assert!((scale.fraction(50.0) - 0.5).abs() < 1e-12);
    assert_eq!(scale.ticks(7), [1.0, 10.0, 100.0, 1000.0]);
    assert!(
        FieldColoring::new(&with_field("p", &[-3.0, 0.0]), &options, &StatisticsCache::default())
            .is_err()
    );
}

#[test]
fn a_scale_of_one_value_has_it_at_every_place() {
    for is_logarithmic in [false, true] {
        let scale = Scale { min: 300.0, max: 300.0, is_logarithmic };
        assert!((0..=100).all(|place| scale.value(f64::from(place) / 100.0) == 300.0));
    }
}

#[test]
fn a_diverging_map_has_zero_in_its_middle() {
    let options = FieldOptions { colormap: Some(Colormap::Coolwarm), ..named("v") };
    let scale = coloring(&with_field("v", &[-1.0, 4.0]), &options).scale;
    assert_eq!([scale.min, scale.max], [-4.0, 4.0]);
}

#[test]
fn a_vector_gives_its_magnitude_or_one_component() {
    let mut scene = cloud(2);
    let vectors = Array::with_components(3, vec![3.0f32, 4.0, 0.0, -5.0, 0.0, 12.0]).unwrap();
    scene.set_field("U", Domain::Vertex, vectors);
    let range =
        |component| coloring(&scene, &FieldOptions { component, ..named("U") }).statistics.range;
    assert_eq!(
        [Component::Magnitude, Component::Index(0)].map(range),
        [Some([5.0, 13.0]), Some([-5.0, 3.0])]
    );
    let fourth = FieldOptions { component: Component::Index(3), ..named("U") };
    assert!(FieldColoring::new(&scene, &fourth, &StatisticsCache::default()).is_err());
}

#[test]
fn labels_are_counted_get_distinct_colours_and_are_not_interpolated() {
    let labels = Vec::from_iter((0..200_000).map(|index| (index % 40) as f32));
    let coloring = coloring(&with_field("label", &labels), &named("label"));
    assert_eq!(coloring.statistics.labels, Some((0..40).map(|label| (label, 5000)).collect()));
    let colors =
        foldhash::HashSet::from_iter((0..40).map(|label| color(&coloring, f64::from(label))));
    assert_eq!(colors.len(), 40);
    let corners = [Some(0.0), Some(8.0), Some(2.0)];
    assert_eq!(coloring.interpolate(corners, DVec3::new(0.3, 0.4, 0.3)), Some(8.0));
}

#[test]
fn a_cloud_opens_by_its_labels_or_else_its_intensity_or_else_its_height() {
    let mut scene = with_field("classification", &[2.0, 2.0, 2.0]);
    assert_eq!(default_for_cloud(&scene).as_deref(), Some("z"));
    scene.set_field("Intensity", Domain::Vertex, vec![1u16, 5, 9]);
    assert_eq!(default_for_cloud(&scene).as_deref(), Some("Intensity"));
    scene.set_field("classification", Domain::Vertex, vec![1u8, 2, 2]);
    assert_eq!(default_for_cloud(&scene).as_deref(), Some("classification"));
}

#[test]
fn joined_scenes_share_a_field_whatever_its_type_in_each() {
    let (mut scene, mut other) = (with_field("T", &[1.5]), cloud(1));
    other.set_field("T", Domain::Vertex, vec![7u8]);
    scene.append(&other);
    scene.append(&cloud(1));
    let fields = scene.fields();
    assert_eq!(fields.len(), 1);
    assert_eq!(
        [0, 1, 2].map(|at| fields[0].at_vertex(at, Component::Magnitude)),
        [Some(1.5), Some(7.0), None]
    );
}

#[test]
fn ticks_are_the_round_numbers_within_the_scale() {
    let ticks = |min, max, most| Scale { min, max, is_logarithmic: false }.ticks(most);
    assert_eq!(ticks(0.0, 1.0, 6), [0.0, 0.2, 0.4, 0.6, 0.8, 1.0]);
    assert_eq!(ticks(-13.0, 27.0, 5), [-10.0, 0.0, 10.0, 20.0]);
    assert_eq!(ticks(3.0, 3.0, 5), [3.0]);
}

proptest! {
    #![proptest_config(crate::testing::seeded(500))]

    #[test]
    fn any_finite_range_has_a_few_ticks_in_order(a in prop::num::f64::NORMAL, b in prop::num::f64::NORMAL, most in 2..8usize) {
        let scale = Scale { min: a.min(b), max: a.max(b), is_logarithmic: a.min(b) > 0.0 && most % 2 == 0 };
        let places = Vec::from_iter(scale.ticks(most).into_iter().map(|tick| scale.fraction(tick)));
        prop_assert!((1..=most).contains(&places.len()) && places.is_sorted(), "{places:?}");
        prop_assert!(places.iter().all(|place| (-1e-5..=1.0 + 1e-5).contains(place)), "{places:?}");
    }
}
