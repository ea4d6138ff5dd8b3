// False colour's marks on faulty pixels, at full strength, over a picture that has been reduced.
//
// A filter thins a lone mark to nothing. No other false colour is near a mark's.

#include "placement.glsl"

uniform sampler2D source;  // the frame in false colour, at its own size
uniform vec2 stride;       // source pixels to a placed pixel
uniform vec3 nan_mark, infinity_mark, negative_mark;

out vec4 fragment;

bool is_mark(vec3 colour, vec3 mark) {
    return distance(colour, mark) < 0.01;
}

void main() {
    ivec2 pixel = placed_pixel(), last = textureSize(source, 0) - 1;
    ivec2 first = min(ivec2(vec2(pixel) * stride + 0.5), last);
    ivec2 end = clamp(ivec2(vec2(pixel + 1) * stride + 0.5), first + 1, last + 1);
    int worst = 0;
    for (int y = first.y; y < end.y; y++) {
        for (int x = first.x; x < end.x; x++) {
            vec3 colour = texelFetch(source, ivec2(x, y), 0).rgb;
            worst = max(worst, 3 * int(is_mark(colour, nan_mark)));
            worst = max(worst, 2 * int(is_mark(colour, infinity_mark)));
            worst = max(worst, int(is_mark(colour, negative_mark)));
        }
    }
    if (worst == 0) discard;
    fragment = vec4(worst == 3 ? nan_mark : worst == 2 ? infinity_mark : negative_mark, 1.0);
}
