// The last step of a pass.
//
// DITHER  whether to dither. Otherwise the target rounds, or holds floats.

uniform float top_code;       // 255 or 65535
uniform float dither_margin;  // Thresholds keep this far from 0 and 1.
uniform int dither_tile;      // The noise repeats after this many pixels, a power of two.

// The twin of `thresholds` in renderers/dither.py, which explains it. A hash beats a fetch.
float threshold(ivec2 pixel) {
    uvec2 at = uvec2(pixel & (dither_tile - 1));
    uint hash = ((at.x >> 1) + (at.y >> 1 << 16) + 1u) * 0x9E3779B1u;
    hash = (hash ^ (hash >> 15)) * 0x85EBCA77u;
    hash = (hash ^ (hash >> 13)) * 0xC2B2AE3Du;
    uint quarter = ((at.x ^ at.y) << 1) | (((hash & 0x100u) == 0u ? at.x : at.y) & 1u);
    float noise = float(int((hash + (quarter << 30)) >> 16)) / 65535.0;
    return dither_margin + (1.0 - 2.0 * dither_margin) * noise;
}

vec4 quantised(vec3 value, ivec2 pixel) {
#if DITHER
    value = floor(value * top_code + threshold(pixel)) * (1.0 / top_code);
#else
    value = clamp(value, 0.0, 1.0);  // A float target would keep an overshoot from rounding.
#endif
    return vec4(value, 1.0);
}
