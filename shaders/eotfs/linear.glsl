// No transfer function: the codes are linear.

vec3 to_linear(vec3 signal) {
    return signal;
}
