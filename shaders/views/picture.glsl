// The tone-mapped image, with no inspection.

#include "colour.glsl"
#include "inverse_eotf.glsl"

vec3 viewed(ivec2 pixel, Light light, vec3 colour, float ld) {
    return light.infinite ? vec3(1.0) : encoded(within_gamut(colour));
}
