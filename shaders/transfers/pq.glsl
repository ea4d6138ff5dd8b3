// SMPTE ST 2084, from display light.

#include "numbers.glsl"

uniform float transfer_peak;  // cd/m² of the value 1

vec3 transferred(vec3 light) {
    vec3 power = safe_pow(light * (transfer_peak / 10000.0), 0.1593017578125);
    // The ratio is near 1, where a GPU's log2 is too coarse to be multiplied by 79. This is its
    // series in (ratio − 1) / (ratio + 1).
    vec3 z = 0.1640625 * (power - 1.0) / (1.8359375 + 37.5390625 * power);
    return exp(78.84375 * 2.0 * z * (1.0 + z * z * (1.0 / 3.0 + z * z * 0.2)));
}
