// A curve of luminance alone, which keeps each pixel's chromaticity.
//
// LUMINANCE  the file that defines `float display_luminance(float y, ivec2 pixel)`, for y > 0

#include "colour.glsl"
#include LUMINANCE

vec3 toned(Light light, ivec2 pixel, out float ld) {
    float y = max(light.y, SMALLEST);
    ld = light.y < SMALLEST ? 0.0 : min(display_luminance(y, pixel), BRIGHTEST);
    return chromaticity(in_display_primaries(light.rgb), y);
}
