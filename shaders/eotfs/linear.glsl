// Codes in proportion to light.

vec3 to_linear(vec3 signal) {
    return signal;
}
