// Integer codes: Y'CbCr, or R'G'B'.
//
// PAIRED_CHROMA  whether `chroma` holds both Cb and Cr
// SHARP_CHROMA   whether it has a row for each row of pixels, to go through the sharp filter
// EOTF           the file that defines `vec3 to_linear(vec3 signal)`, for a signal from 0
//                to its TOP_SIGNAL

#include "fetch.glsl"
#include "scaling/chroma.glsl"
#include EOTF

const bool ALWAYS_FINITE = true;

uniform sampler2D luma;
uniform vec2 luma_texel;
uniform mat4x3 to_signal;

vec3 stored(ivec2 pixel) {
#if SHARP_CHROMA
    vec2 cb_cr = sharp_chroma(pixel, 0);
#else
    vec2 at = chroma_start + chroma_step * vec2(pixel);
    vec2 cb_cr = textureLod(chroma, at, 0.0).rg;
#if !PAIRED_CHROMA
    cb_cr.y = textureLod(red_chroma, at, 0.0).r;
#endif
#endif
    vec4 codes = vec4(fetch(luma, luma_texel, pixel).r, cb_cr, 1.0);
    return to_linear(clamp(to_signal * codes, 0.0, TOP_SIGNAL));
}
