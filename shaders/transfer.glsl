// From display light to code values: a straight toe, then an offset power.

#include "numbers.glsl"

uniform float transfer_power, transfer_offset, transfer_start, transfer_slope;

vec3 encoded(vec3 light) {
    vec3 curved = (1.0 + transfer_offset) * safe_pow(light, transfer_power) - transfer_offset;
    return mix(curved, transfer_slope * light, lessThanEqual(light, vec3(transfer_start)));
}
