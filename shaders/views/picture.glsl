// The tone-mapped image.
//
// CHANNEL  whether one of its channels shows as grey

#include "colour.glsl"
#include "encode.glsl"

uniform int channel;

vec3 viewed(ivec2 pixel, Light light, vec3 colour, float ld) {
    vec3 codes = encoded(light.infinite ? vec3(1.0) : within_gamut(colour));
#if CHANNEL
    return vec3(codes[channel]);
#else
    return codes;
#endif
}
