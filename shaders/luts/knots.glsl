// A curve from knots that are even in log Y, joined by straight lines.

#include "fetch.glsl"

// Each texel is a knot's value and the rise to the next. That takes one fetch, and is exact
// where the texture unit's own interpolation has only 8 bits.
uniform sampler2D knots;
uniform vec2 knots_texel;
uniform float first_stop;  // log2 Y of the first knot
uniform float knots_per_stop;
uniform float last_knot;

float from_knots(float y) {
    float stops = log2(y) - first_stop;
    float at = clamp(stops * knots_per_stop, 0.0, last_knot);
    vec2 knot = fetch(knots, knots_texel, ivec2(at, 0)).rg;
    // Below the LUT, it falls in proportion to Y.
    return (knot.x + knot.y * fract(at)) * exp2(min(stops, 0.0));
}
