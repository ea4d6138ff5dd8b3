// One channel of the picture, or its luminance, as grey.

#include "colour.glsl"
#include "transfer.glsl"

uniform vec3 channel_weights;

vec3 viewed(ivec2 pixel, Light light, vec3 colour, float ld) {
    float grey = dot(within_gamut(colour, ld), channel_weights);
    return light.infinite ? vec3(1.0) : encoded(vec3(grey));
}
