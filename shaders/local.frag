// Each pixel's display luminance under a local operator.
//
// OPERATOR  the file that defines `float curve(float y, float surround)`, for y > 0
// SURROUND  the file that defines `float surround_at(ivec2 pixel, float y)`, within the picture
// FITTED    whether a LUT then takes the result to an HDR display

#include "numbers.glsl"
#include "surrounds/picture.glsl"
#include "luts/knots.glsl"
#include OPERATOR
#include SURROUND

uniform float display_gain;

out float display;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.xy) - picture.xy;
    float y = max(luminance_at(pixel), SMALLEST);
    bool in_bars = pixel != within_picture(pixel);
    display = display_gain * curve(y, in_bars ? y : max(surround_at(pixel, y), SMALLEST));
#if FITTED
    display = from_knots(max(display, SMALLEST));
#endif
}
