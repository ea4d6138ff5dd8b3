// Display values at another size, through a tent filter, and then dithered.
//
// SHRINK    whether the tent is wider than one source pixel. If not, it is a bilinear fetch.
// SLIGHTLY  whether it shrinks to half size at most: the common case, whose loops can unroll

#include "placement.glsl"
#include "quantise.glsl"

uniform sampler2D source;  // filtered, with its edge pixels repeated
uniform vec2 source_texel;
uniform ivec2 anchor;      // a placed pixel in view, so that a deep zoom keeps its precision
uniform vec2 anchor_at;    // its centre, in source pixels
uniform vec2 stride;       // source pixels to a placed pixel
uniform ivec2 crisp;       // whether to take the nearest pixel, each way

// How many pairs of source pixels the tent can touch, each way.
#if SLIGHTLY
const ivec2 pairs = ivec2(2);
#else
uniform ivec2 pairs;
#endif

out vec4 fragment;

// One bilinear fetch between two pixels weighs both. Gives its position, and their joint weight.
vec2 pair_tap(float first, float centre, float radius) {
    vec2 weights = max(1.0 - abs(vec2(first, first + 1.0) - centre) / radius, 0.0);
    float weight = weights.x + weights.y;
    return vec2(first + weights.y / max(weight, 1e-9), weight);
}

vec3 tent(vec2 centre) {
    vec2 radius = max(stride, 1.0);
    vec2 first = floor(centre - radius + 0.5) + 0.5;
    vec4 sum = vec4(0.0);
    for (int row = 0; row < pairs.y; row++) {
        vec2 y = pair_tap(first.y + float(2 * row), centre.y, radius.y);
        for (int column = 0; column < pairs.x; column++) {
            vec2 x = pair_tap(first.x + float(2 * column), centre.x, radius.x);
            vec3 value = textureLod(source, vec2(x[0], y[0]) * source_texel, 0.0).rgb;
            sum += x[1] * y[1] * vec4(value, 1.0);
        }
    }
    return sum.rgb / sum.a;
}

void main() {
    ivec2 pixel = placed_pixel();
    vec2 centre = anchor_at + stride * vec2(pixel - anchor);
    // The nudge settles a centre that lies exactly between two pixels.
    centre = mix(centre, floor(centre + 1e-4) + 0.5, bvec2(crisp));
#if SHRINK
    fragment = quantised(tent(centre), pixel);
#else
    fragment = quantised(textureLod(source, centre * source_texel, 0.0).rgb, pixel);
#endif
}
