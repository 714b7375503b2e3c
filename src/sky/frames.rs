//! Celestial frames. In each, +z is the north pole and +x is longitude 0.

use glam::{DMat3, DVec3};

/// The unit vector at a longitude and latitude, such as a right ascension and declination.
pub fn direction(longitude_deg: f64, latitude_deg: f64) -> DVec3 {
    let (sin_longitude, cos_longitude) = longitude_deg.to_radians().sin_cos();
    let (sin_latitude, cos_latitude) = latitude_deg.to_radians().sin_cos();
    DVec3::new(cos_latitude * cos_longitude, cos_latitude * sin_longitude, sin_latitude)
}

/// The longitude (0 to 360) and latitude of a vector of any length, in degrees.
pub fn angles_deg(direction: DVec3) -> (f64, f64) {
    let longitude = direction.y.atan2(direction.x).to_degrees().rem_euclid(360.0);
    (longitude, direction.z.atan2(direction.x.hypot(direction.y)).to_degrees())
}

/// Turns an equatorial (ICRS, J2000) vector into a galactic one.
pub fn galactic_from_equatorial() -> DMat3 {
    // The three angles by which the Hipparcos catalogue defines the galactic frame.
    const POLE_RA_DEG: f64 = 192.85948;
    const POLE_DEC_DEG: f64 = 27.12825;
    const NODE_LONGITUDE_DEG: f64 = 32.93192;
    DMat3::from_rotation_z(NODE_LONGITUDE_DEG.to_radians())
        * DMat3::from_rotation_x((POLE_DEC_DEG - 90.0).to_radians())
        * DMat3::from_rotation_z((-90.0 - POLE_RA_DEG).to_radians())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn landmarks_have_their_galactic_coordinates() {
        let sirius = ((101.2872, -16.7161), (227.2303, -8.8903));
        let centre = ((266.4050, -28.9362), (0.0, 0.0));
        let pole = ((192.85948, 27.12825), (0.0, 90.0));
        for ((ra, dec), (l, b)) in [sirius, centre, pole] {
            assert!((galactic_from_equatorial() * direction(ra, dec)).distance(direction(l, b)) < 1e-5);
        }
    }

    #[test]
    fn angles_invert_direction() {
        let (longitude, latitude) = angles_deg(3.0 * direction(300.0, -40.0));
        assert!((longitude - 300.0).abs() < 1e-9 && (latitude + 40.0).abs() < 1e-9);
    }
}
