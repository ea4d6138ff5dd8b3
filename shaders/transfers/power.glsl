// An SDR inverse EOTF, from display light to code values: a linear toe, then an offset power.
//
// QUINTIC  whether the power is a polynomial in the light's fourth root, which 8 bits cannot
//          tell from it, and which spares three logarithms and three exponentials

#include "numbers.glsl"

uniform float transfer_power, transfer_offset, transfer_start, transfer_slope;
uniform vec3 quintic_low, quintic_high;  // its coefficients, from the constant up

vec3 above_toe(vec3 light) {
#if QUINTIC
    vec3 s = sqrt(sqrt(light));
    vec3 low = quintic_low.x + s * (quintic_low.y + s * quintic_low.z);
    vec3 high = quintic_high.x + s * (quintic_high.y + s * quintic_high.z);
    return low + s * s * s * high;
#else
    return (1.0 + transfer_offset) * safe_pow(light, transfer_power) - transfer_offset;
#endif
}

vec3 transferred(vec3 light) {
    return mix(above_toe(light), transfer_slope * light, lessThanEqual(light, vec3(transfer_start)));
}
