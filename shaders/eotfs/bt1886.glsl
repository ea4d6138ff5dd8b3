// ITU-R BT.1886, for a display whose black is 0.

#include "numbers.glsl"

vec3 to_linear(vec3 signal) {
    return signal * safe_pow(signal, 2.4 - 1.0);  // The first factor keeps black exact.
}
