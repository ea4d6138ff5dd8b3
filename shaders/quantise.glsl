// The last step of a pass.
//
// DITHER  whether to dither. Otherwise the target rounds, or holds floats.

uniform sampler2D thresholds;  // a square tile, whose side is a power of two
uniform int tile_mask;         // that side, less 1
uniform float top_code;        // 255 or 65535

vec4 quantised(vec3 value, ivec2 pixel) {
#if DITHER
    float threshold = texelFetch(thresholds, pixel & tile_mask, 0).r;
    value = floor(value * top_code + threshold) / top_code;
#endif
    return vec4(value, 1.0);
}
