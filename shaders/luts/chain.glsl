// The tables of a chain: see `Chain` in colour/luts/chain.py. Each begins at the entry `start`.

#include "luts/cube.glsl"

vec3 chain_entry(sampler2D tables, int index) {
    return texelFetch(tables, ivec2(index & 2047, index >> 11), 0).rgb;
}

vec3 along_curves(sampler2D tables, ivec3 start, ivec3 knot, vec3 fraction) {
    vec2 red = chain_entry(tables, start.r + knot.r).xy;
    vec2 green = chain_entry(tables, start.g + knot.g).xy;
    vec2 blue = chain_entry(tables, start.b + knot.b).xy;
    return vec3(red.x, green.x, blue.x) + vec3(red.y, green.y, blue.y) * fraction;
}

vec3 even_curves(sampler2D tables, ivec3 start, int size, vec3 rgb) {
    vec3 position = clamp(rgb, 0.0, 1.0) * float(size - 1);
    return along_curves(tables, start, ivec3(position), fract(position));
}

vec3 log_curves(sampler2D tables, ivec3 start, int size, vec3 rgb) {
    const float TOE = 1.0 / 1048576.0;
    const int SHIFT = 13;
    int zero = size / 2 << SHIFT;
    ivec3 bits = min(floatBitsToInt(abs(rgb) + TOE) - floatBitsToInt(TOE), zero);
    ivec3 place = zero + bits * ivec3(sign(rgb));
    vec3 fraction = vec3(place & ((1 << SHIFT) - 1)) / float(1 << SHIFT);
    return along_curves(tables, start, place >> SHIFT, fraction);
}

vec3 clipped(sampler2D tables, int start, int size, vec3 rgb) {
    vec2 limits = chain_entry(tables, start).xy;
    return clamp(rgb, limits.x, limits.y);
}

vec3 chain_knot(sampler2D tables, int start, int size, ivec3 knot) {
    return chain_entry(tables, start + (knot.r * size + knot.g) * size + knot.b);
}

vec3 tetrahedral(sampler2D tables, int start, int size, vec3 rgb) {
    Tetrahedron around = tetrahedron_at(rgb, size);
    return around.weights.x * chain_knot(tables, start, size, around.first)
        + around.weights.y * chain_knot(tables, start, size, around.second)
        + around.weights.z * chain_knot(tables, start, size, around.third)
        + around.weights.w * chain_knot(tables, start, size, around.last);
}

vec3 trilinear(sampler2D tables, int start, int size, vec3 rgb) {
    vec3 position = clamp(rgb, 0.0, 1.0) * float(size - 1), total = vec3(0.0);
    ivec3 first = min(ivec3(position), size - 2);
    for (int corner = 0; corner < 8; corner++) {
        ivec3 knot = first + (ivec3(corner >> 2, corner >> 1, corner) & 1);
        vec3 near = 1.0 - abs(position - vec3(knot));
        total += near.r * near.g * near.b * chain_knot(tables, start, size, knot);
    }
    return total;
}
