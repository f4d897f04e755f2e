//! What follows from a polygon's vertices. The *turn vector* at a vertex is the cross product of
//! the edge that arrives and the edge that leaves.

use glam::DVec3;

use super::plane::Plane;

/// A corner whose angle has a smaller sine than this is straight, as far as rounding can tell.
const STRAIGHT: f64 = 1e-9;

/// Newell's normal: along the way the whole polygon turns, and twice as long as its area.
pub(crate) fn newell_normal(vertices: &[DVec3]) -> DVec3 {
    let Some(&first) = vertices.first() else {
        return DVec3::ZERO;
    };
    vertices.windows(2).map(|edge| (edge[0] - first).cross(edge[1] - first)).sum()
}

/// The turn vector at each vertex, in order.
pub(crate) fn turns(vertices: &[DVec3]) -> impl Iterator<Item = DVec3> + Clone {
    let n = vertices.len();
    (0..n).map(move |i| {
        (vertices[i] - vertices[(i + n - 1) % n]).cross(vertices[(i + 1) % n] - vertices[i])
    })
}

/// The first three consecutive vertices that turn the way the whole polygon does, or that turn at
/// all where it turns no way (a symmetric bow-tie).
pub(crate) fn defining_corner(vertices: &[DVec3]) -> Option<[usize; 3]> {
    let n = vertices.len();
    let whole = newell_normal(vertices);
    let mut turning = (0..n).filter_map(|i| {
        let corner = [i, (i + 1) % n, (i + 2) % n];
        let [p1, p2, p3] = corner.map(|index| vertices[index]);
        let turn = (p2 - p1).cross(p3 - p2);
        let straight = STRAIGHT * p1.distance(p2) * p2.distance(p3);
        (turn.length() > straight).then_some((corner, turn))
    });
    let first = turning.clone().next()?;
    if whole.length() <= STRAIGHT * first.1.length() {
        return Some(first.0);
    }
    Some(turning.find(|(_, turn)| turn.dot(whole) > 0.0).unwrap_or(first).0)
}

/// The polygon's plane, which is all zeros if no corner turns.
pub(crate) fn plane(vertices: &[DVec3]) -> Plane {
    defining_corner(vertices)
        .map(|corner| Plane::through(corner.map(|index| vertices[index])))
        .unwrap_or_default()
}

/// A vertex that lies in the polygon's plane. Heights measured from it keep their digits far from
/// the origin, where the plane's own value does not.
pub(crate) fn vertex_in_plane(vertices: &[DVec3]) -> DVec3 {
    vertices[defining_corner(vertices).map_or(0, |corner| corner[0])]
}

/// The way the polygon faces as a whole, which suits a warped one better than its plane does.
pub(crate) fn mean_normal(vertices: &[DVec3]) -> DVec3 {
    let (whole, corner) = (newell_normal(vertices), plane(vertices).normal);
    if whole.length() > STRAIGHT * corner.length() { whole } else { corner }
}

/// Whether the outline, seen along `normal`, never turns right and goes round just once.
pub(crate) fn is_convex(vertices: &[DVec3], normal: DVec3) -> bool {
    let n = vertices.len();
    let edge = |i: usize| vertices[(i + 1) % n] - vertices[i % n];
    // Doubling back and standing still have no turn vector either, so straight means onward.
    let onward = |i: usize| {
        let left = edge(i).cross(edge(i + 1)).dot(normal);
        let sharp = STRAIGHT * edge(i).length() * edge(i + 1).length() * normal.length();
        left > sharp || (left >= 0.0 && edge(i).dot(edge(i + 1)) > 0.0)
    };
    if n <= 3 {
        return true;
    } else if !(0..n).all(onward) {
        return false;
    }
    // A pentagram turns left at every vertex, but moves to and fro twice along any direction.
    let across = normal.any_orthogonal_vector();
    let headings =
        (0..n).map(|i| edge(i).dot(across)).filter(|&step| step != 0.0).map(f64::is_sign_positive);
    let reversals = headings.clone().zip(headings.skip(1)).filter(|(a, b)| a != b);
    reversals.count() <= 2
}

/// Each item with the next, and the last with the first: the edges of a polygon.
pub(crate) fn cyclic_pairs<T: Copy>(corners: &[T]) -> impl Iterator<Item = [T; 2]> {
    let next = |index: usize| if index + 1 == corners.len() { 0 } else { index + 1 };
    (0..corners.len()).map(move |index| [corners[index], corners[next(index)]])
}

pub(crate) fn centroid(vertices: &[DVec3]) -> DVec3 {
    vertices.iter().sum::<DVec3>() / vertices.len().max(1) as f64
}

#[cfg(test)]
pub(crate) mod tests {
    use glam::dvec3;

    use super::*;

    pub fn points<const N: usize>(coordinates: [[i32; 3]; N]) -> [DVec3; N] {
        coordinates.map(|point| DVec3::from(point.map(f64::from)))
    }

    pub fn pentagram() -> Vec<DVec3> {
        (0..5)
            .map(|i| (f64::from(i) * 144.0).to_radians())
            .map(|angle| dvec3(angle.cos(), angle.sin(), 0.0))
            .collect()
    }

    /// The turn vectors from the second vertex on, which is the order the planes take them in.
    fn turns_from_second(vertices: &[DVec3]) -> Vec<DVec3> {
        turns(vertices).cycle().skip(1).take(vertices.len()).collect()
    }

    #[test]
    fn worked_quadrilaterals_have_their_turns_planes_and_verdicts() {
        let cases = [
            ([[7, 1, 1], [-3, 3, 9], [1, -1, 9], [8, -4, 5]], [32, 16, 32, 48], -288.0, true),
            ([[7, 1, 1], [-3, 3, 9], [1, -1, 9], [11, -3, 1]], [32; 4], -288.0, true),
            ([[6, 2, 0], [-4, 4, 8], [0, 0, 8], [2, 2, 4]], [32, 16, -8, 8], -256.0, false),
            ([[6, 2, 0], [-4, 4, 8], [0, 0, 8], [10, -2, 0]], [32; 4], -256.0, true),
        ];
        for (vertices, factors, d, convex) in cases {
            let vertices = points(vertices);
            assert_eq!(turns_from_second(&vertices), factors.map(|k| DVec3::splat(f64::from(k))));
            assert_eq!(plane(&vertices).coefficients(), [32.0, 32.0, 32.0, d]);
            assert_eq!(is_convex(&vertices, DVec3::ONE), convex);
        }
    }

    #[test]
    fn the_origin_is_in_front_of_the_worked_square() {
        let square = points([[5, -5, 5], [-5, -5, 5], [-5, 5, 5], [5, 5, 5]]);
        assert_eq!(turns_from_second(&square), [dvec3(0.0, 0.0, -100.0); 4]);
        let plane = plane(&square);
        assert_eq!(plane.coefficients(), [0.0, 0.0, -100.0, 500.0]);
        assert_eq!(plane.unit_normal(), DVec3::NEG_Z);
        assert_eq!(plane.value(DVec3::ZERO), 500.0);
    }

    #[test]
    fn the_worked_observers_see_opposite_sides() {
        let plane = plane(&points([[6, 2, 0], [-4, 4, 8], [0, 0, 8], [10, -2, 0]]));
        assert!(plane.value(dvec3(13.0, 11.0, 14.0)) > 0.0);
        assert!(plane.value(dvec3(-7.0, -9.0, -6.0)) < 0.0);
    }

    #[test]
    fn a_reflex_or_straight_first_corner_does_not_set_the_plane() {
        let reflex = points([[0, 0, 0], [2, 1, 0], [4, 0, 0], [2, 4, 0]]);
        assert_eq!(defining_corner(&reflex), Some([1, 2, 3]));
        let straight = points([[0, 0, 0], [2, 0, 0], [4, 0, 0], [2, 4, 0]]);
        assert_eq!(plane(&straight).unit_normal(), DVec3::Z);
    }

    #[test]
    fn a_symmetric_bow_tie_takes_its_first_turn() {
        let bow_tie = points([[0, 0, 0], [2, 0, 0], [0, 2, 0], [2, 2, 0]]);
        assert_eq!(newell_normal(&bow_tie), DVec3::ZERO);
        assert_eq!(plane(&bow_tie).coefficients(), [0.0, 0.0, 4.0, 0.0]);
    }

    #[test]
    fn collinear_vertices_have_no_plane() {
        assert_eq!(plane(&points([[0, 0, 0], [1, 1, 1], [3, 3, 3]])), Plane::default());
    }

    #[test]
    fn a_pentagram_turns_one_way_and_is_not_convex() {
        assert!(turns(&pentagram()).all(|turn| turn.z > 0.0));
        assert!(!is_convex(&pentagram(), DVec3::Z));
    }
}
