// See `LargestEvenArea` in tonemapping/surrounds.py.

#include "surrounds/picture.glsl"

uniform sampler2D level1, level2, level3, level4, level5, level6, level7;
uniform vec4 first_floors;
uniform vec3 last_floors;
uniform vec2 ramp;

struct Search {
    float surround;
    float inner;  // the last level
    float going;  // 1 until an edge is met
};

void widen(inout Search search, sampler2D level, int shift, float lowest, ivec2 pixel) {
    ivec2 a = pixel >> shift, b = min(a + 1, (picture.zw - 1) >> shift);
    vec2 along = vec2(pixel - (a << shift)) / float(1 << shift);
    vec2 left = vec2(texelFetch(level, a, 0).r, texelFetch(level, ivec2(a.x, b.y), 0).r);
    vec2 right = vec2(texelFetch(level, ivec2(b.x, a.y), 0).r, texelFetch(level, b, 0).r);
    float outer = dot(left * (1.0 - along.x) + right * along.x, vec2(1.0 - along.y, along.y));
    float rise = outer - search.inner;
    search.going *= clamp(ramp.x - ramp.y * (abs(rise) / (lowest + search.inner)), 0.0, 1.0);
    search.surround += search.going * rise;
    search.inner = outer;
}

float surround_at(ivec2 pixel, float y) {
    y = min(y, BRIGHTEST_SUMMED);
    Search search = Search(y, y, 1.0);
    widen(search, level1, 1, first_floors.x, pixel);
    widen(search, level2, 2, first_floors.y, pixel);
    widen(search, level3, 3, first_floors.z, pixel);
    widen(search, level4, 4, first_floors.w, pixel);
    widen(search, level5, 5, last_floors.x, pixel);
    widen(search, level6, 6, last_floors.y, pixel);
    widen(search, level7, 7, last_floors.z, pixel);
    return search.surround;
}
