// A LUT of luminance, with its own correction of colour at each knot: see `Lut` in tone_map.py.

#include "colour.glsl"
#include "luts/knots.glsl"

uniform sampler2D corrections;  // the exponent and the gain, each with its rise to the next knot
uniform float least_ratio;

vec3 toned(Light light, ivec2 pixel, out float ld) {
    float y = max(light.y, SMALLEST);
    ld = light.y < SMALLEST ? 0.0 : min(from_knots(y), BRIGHTEST);
    float at = clamp((log2(y) - first_stop) * knots_per_stop, 0.0, last_knot);
    vec4 knot = fetch(corrections, knots_texel, ivec2(at, 0));
    vec2 correction = knot.xz + knot.yw * fract(at);
    vec3 ratio = max(chromaticity(in_display_primaries(light.rgb), y), least_ratio);
    return max(1.0 + (safe_pow(ratio, correction.x) - 1.0) * correction.y, 0.0);
}
