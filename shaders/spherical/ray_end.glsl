// Where a ray ends in a wormhole's world or a neutron star's, and what has happened to its light.

#include "spherical/row.glsl"

// What src/render/spherical.rs adds to the scene.
struct SphericalScene {
    mat4 far_map_from_hole;
    // To the star's own frame, as it stood when a radial ray left it.
    mat4 star_from_hole;
    // In that frame.
    vec3 spot_axis;
    float spot_radius;
    float far_map_brightness;
    float far_map_texel;
    float angular_velocity;
    float equator_speed;
    // The rate of a clock at rest on the surface, over a distant one's.
    float surface_lapse;
    // The angular velocity times L/E, for light that arrives along φ.
    float turning;
    float spot_kev;
    float surface_kev;
    bool has_second_spot;
    bool is_ruled;
};
uniform SphericalBlock { SphericalScene stored_spherical; };
SphericalScene spherical = stored_spherical;

struct RayEnd {
    // From the centre, in the hole's frame.
    vec3 direction;
    // How that changes for each unit of altitude.
    vec3 per_altitude;
    // The sine of the angle swept.
    float sine;
    // Frequency seen over frequency at the end.
    float shift;
    // How much longer than a radial ray its light took from a surface.
    float lag;
};

// The end of the ray in this one's column that lies on `side`, this far in altitude from the edge.
RayEnd end_of(Ray ray, int side, float from_edge) {
    float place = place_of(from_edge / abs(span_of(side)));
    vec2 swept = row_at(side, place), turn = unit_at(swept.x);
    vec3 radial = camera_axes()[0], across = across_radius(ray.around);
    vec3 per_altitude = (turn.x * across - turn.y * radial) * (swept.y * places_per_share(place) / span_of(side));
    RayEnd end = RayEnd(turn.x * radial + turn.y * across, per_altitude, turn.y, sky_shift(ray), 0.0);
    if (LENS == LENS_STAR && side == INSIDE) {
        float speed_squared = square(spherical.equator_speed) * square(end.direction.xy);
        end.shift *= spherical.surface_lapse * sqrt(max(1.0 - speed_squared, 1e-9))
            / max(1.0 - spherical.turning * ray.photon.z, 1e-4);
        end.lag = row_at(LAG, place).x;
    }
    return end;
}
