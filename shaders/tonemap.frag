// The whole pixel pipeline in one pass, from a frame's stored values to display codes.
//
// CURVE  the file that defines `float display_luminance(float y, ivec2 pixel)`, for y > 0
// VIEW   the file that defines `vec3 viewed(...)`: the picture, or an inspection of it

#include "placement.glsl"
#include "light.glsl"
#include "colour.glsl"
#include "quantise.glsl"
#include CURVE
#include VIEW

out vec4 fragment;

void main() {
    const float BRIGHTEST = 1e18;  // far beyond white, and far from overflow
    ivec2 pixel = placed_pixel();
    Light light = light_at(pixel);

    float y = max(light.y, SMALLEST);
    float ld = light.y < SMALLEST ? 0.0 : min(display_luminance(y, pixel), BRIGHTEST);
    vec3 colour = saturated(chromaticity(light.rgb, y)) * ld;

    fragment = quantised(viewed(pixel, light, colour, ld), pixel);
}
