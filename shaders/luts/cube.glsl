// A 3D LUT behind a shaper, interpolated by tetrahedra.

#include "numbers.glsl"

// From 0 to 1 over 16 stops of `rgb + 2^−9`, and straight within each stop.
vec3 log_shaped(vec3 rgb) {
    const float TOE = 1.0 / 512.0;
    return vec3(floatBitsToInt(max(rgb, 0.0) + TOE) - floatBitsToInt(TOE)) / float(16 << 23);
}

// Blue runs across the texture. Green runs down it, once for each red.
vec3 cube_knot(sampler2D cube, int size, ivec3 knot) {
    return texelFetch(cube, ivec2(knot.b, knot.r * size + knot.g), 0).rgb;
}

// The four knots around a colour from 0 to 1, and their weights.
struct Tetrahedron {
    ivec3 first, second, third, last;
    vec4 weights;
};

Tetrahedron tetrahedron_at(vec3 shaped, int size) {
    vec3 position = clamp(shaped, 0.0, 1.0) * float(size - 1);
    ivec3 first = clamp(ivec3(position), 0, size - 2);
    vec3 f = position - vec3(first);
    float most = greatest(f), fewest = least(f), middle = f.r + f.g + f.b - most - fewest;
    ivec3 onward = f.r >= most ? ivec3(1, 0, 0) : f.g >= most ? ivec3(0, 1, 0) : ivec3(0, 0, 1);
    ivec3 beyond = f.b <= fewest ? ivec3(1, 1, 0) : f.g <= fewest ? ivec3(1, 0, 1) : ivec3(0, 1, 1);
    vec4 weights = vec4(1.0 - most, most - middle, middle - fewest, fewest);
    return Tetrahedron(first, first + onward, first + beyond, first + 1, weights);
}

vec3 cube_colour(sampler2D cube, int size, vec3 shaped) {
    Tetrahedron around = tetrahedron_at(shaped, size);
    return around.weights.x * cube_knot(cube, size, around.first)
        + around.weights.y * cube_knot(cube, size, around.second)
        + around.weights.z * cube_knot(cube, size, around.third)
        + around.weights.w * cube_knot(cube, size, around.last);
}
