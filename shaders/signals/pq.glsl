// SMPTE ST 2084. Reference white, 203 cd/m², is 1.

#include "numbers.glsl"

vec3 to_linear(vec3 signal) {
    const float M1 = 0.1593017578125, M2 = 78.84375;
    const float C1 = 0.8359375, C2 = 18.8515625, C3 = 18.6875;
    vec3 root = safe_pow(signal, 1.0 / M2);
    vec3 ratio = max(root - C1, 0.0) / (C2 - C3 * root);
    return 10000.0 / 203.0 * ratio * safe_pow(ratio, 1.0 / M1 - 1.0);
}
