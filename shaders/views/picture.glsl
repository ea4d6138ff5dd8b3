// The tone-mapped image, with no inspection.

#include "colour.glsl"
#include "encode.glsl"

vec3 viewed(ivec2 pixel, Light light, vec3 colour, float ld) {
    return encoded(light.infinite ? vec3(1.0) : within_gamut(colour));
}
