// Slices a bilateral grid. A float's leading bits are its level, and the rest lie between two.

#include "brightness.glsl"
#include "colour.glsl"

// The levels lie one below another. Each texel is a node's display brightness and the rise to the
// next level, so the texture unit filters across the frame and brightness stays exact.
uniform sampler2D grid;
uniform vec2 grid_start;  // the texture coordinates of the first pixel, at the first level
uniform vec3 grid_step;   // to the next pixel across, the next down, and the next level
uniform vec4 grid_ends;   // of the first node and the last, which black bars lie beyond
uniform ivec2 grid_bits;  // of the least and the greatest brightness

vec3 toned(Light light, ivec2 pixel, out float ld) {
    const int LEVEL_SHIFT = 21;
    int bits = clamp(floatBitsToInt(brightness_of(light)), grid_bits.x, grid_bits.y);
    vec2 at = clamp(grid_start + grid_step.xy * vec2(pixel), grid_ends.xy, grid_ends.zw);
    at.y += grid_step.z * float((bits - grid_bits.x) >> LEVEL_SHIFT);
    vec2 node = textureLod(grid, at, 0.0).rg;
    float brighter = float(bits & ((1 << LEVEL_SHIFT) - 1)) * (1.0 / float(1 << LEVEL_SHIFT));
    ld = (node.x + node.y * brighter) * clamp(light.y / intBitsToFloat(bits), 0.0, 1e9);

    vec3 rgb = in_display_primaries(light.rgb * (greatest(light.rgb) > 1e30 ? 1e-10 : 1.0));
    rgb = max(rgb, 0.0);
    return rgb * (1.0 / max(dot(rgb, display_weights), SMALLEST));
}
