// The whole pixel pipeline in one pass, from a frame's stored values to display codes.
//
// CURVE  the file that defines `vec3 toned(Light light, ivec2 pixel, out float ld)`: the pixel's
//        channels over its luminance, and its display luminance
// VIEW   the file that defines `vec3 viewed(...)`: the picture, or an inspection of it
// SHADOWS_BEFORE, SHADOWS_AFTER  whether the shadows open, on either side of the curve

#include "placement.glsl"
#include "light.glsl"
#include "colour.glsl"
#include "quantise.glsl"
#include CURVE
#include VIEW

out vec4 fragment;

void main() {
    ivec2 pixel = placed_pixel();
    Light light = light_at(pixel);

    float ld;
#if SHADOWS_BEFORE
    light.rgb *= shadows_gain(light.rgb);
#endif
    vec3 ratio = toned(light, pixel, ld);
    vec3 colour = saturated(ratio) * ld;
#if SHADOWS_AFTER
    colour *= shadows_gain(colour);
#endif

    fragment = quantised(viewed(pixel, light, colour, ld), pixel);
}
