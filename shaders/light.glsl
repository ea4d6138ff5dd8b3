// Decodes a stored pixel to finite, linear Rec.709.
//
// PIXELS  the file that defines `vec3 stored(ivec2 pixel)` and ALWAYS_FINITE
// MATRIX  whether the stored values have other primaries or another scale

#include "numbers.glsl"
#include PIXELS

const vec3 LUMINANCE_WEIGHTS = vec3(0.2126, 0.7152, 0.0722);

uniform mat3 to_rec709;

struct Light {
    vec3 rgb;       // NaN and infinite channels are 0
    float y;        // luminance; it may be negative
    bool infinite;  // a channel was +Inf
};

Light light_at(ivec2 pixel) {
    vec3 rgb = stored(pixel);
    bvec3 finite = ALWAYS_FINITE ? bvec3(true) : is_finite(rgb);
    bool infinite = !ALWAYS_FINITE && any(is_plus_infinity(rgb));
    rgb = mix(vec3(0.0), rgb, finite);
#if MATRIX
    rgb = mix(vec3(0.0), to_rec709 * rgb, finite);
    bool overflowed = !all(is_finite(rgb));
    rgb = overflowed ? vec3(0.0) : rgb;
    infinite = infinite || overflowed;
#endif
    return Light(rgb, dot(rgb, LUMINANCE_WEIGHTS), infinite);
}
