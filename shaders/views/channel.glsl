// One channel of the image, or its luminance, as grey.

#include "colour.glsl"
#include "encode.glsl"

uniform vec4 channel;  // 1 for the one to show: red, green, blue or luminance

vec3 viewed(ivec2 pixel, Light light, vec3 colour, float ld) {
    float grey = dot(vec4(within_gamut(colour), min(ld, 1.0)), channel);
    return encoded(vec3(light.infinite ? 1.0 : grey));
}
