// No transfer function: the codes are linear.

const float TOP_SIGNAL = 1.0;

vec3 to_linear(vec3 signal) {
    return signal;
}
