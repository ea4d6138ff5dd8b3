// IEC 61966-2-1.

const float TOP_SIGNAL = 1.0;

vec3 to_linear(vec3 signal) {
    vec3 curved = pow((signal + 0.055) / 1.055, vec3(2.4));
    return mix(curved, signal / 12.92, lessThanEqual(signal, vec3(0.04045)));
}
