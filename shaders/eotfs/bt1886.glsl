// ITU-R BT.1886, for a display whose black is 0.

#include "numbers.glsl"

const float TOP_SIGNAL = 1.0;

vec3 to_linear(vec3 signal) {
    return signal * safe_pow(signal, 2.4 - 1.0);  // The first factor keeps black exact.
}
