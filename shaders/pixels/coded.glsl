// Three planes of integer codes: Y'CbCr, or R'G'B'.
//
// SIGNAL      the file that defines `vec3 to_linear(vec3 signal)`, for a signal from 0 to 1
// SUBSAMPLED  whether chroma needs interpolating

#include SIGNAL

const bool ALWAYS_FINITE = true;

uniform sampler2D luma, blue_chroma, red_chroma;
uniform mat4x3 to_signal;

// In texture coordinates:
uniform vec2 chroma_start;  // where the first pixel lies
uniform vec2 chroma_step;   // from one pixel to the next
uniform vec2 chroma_end;    // the last sample, beyond which a row is padding

vec2 chroma_at(ivec2 pixel) {
#if SUBSAMPLED
    vec2 at = min(chroma_start + chroma_step * vec2(pixel), chroma_end);
    return vec2(textureLod(blue_chroma, at, 0.0).r, textureLod(red_chroma, at, 0.0).r);
#else
    return vec2(texelFetch(blue_chroma, pixel, 0).r, texelFetch(red_chroma, pixel, 0).r);
#endif
}

vec3 stored(ivec2 pixel) {
    vec4 codes = vec4(texelFetch(luma, pixel, 0).r, chroma_at(pixel), 1.0);
    return to_linear(clamp(to_signal * codes, 0.0, 1.0));
}
