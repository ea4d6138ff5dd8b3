// A video's planes of Cb and Cr, and the sharp filter along one axis of them.
//
// PAIRED_CHROMA  whether `chroma` holds both Cb and Cr

#include "scaling/lanczos.glsl"

uniform sampler2D chroma;   // filtered
uniform sampler2D red_chroma;
uniform vec2 chroma_start;  // the first pixel's texture coordinates
uniform vec2 chroma_step;   // from one pixel to the next

// Along `axis`, `pixel` counts pixels, and edge samples repeat. The other way, it counts samples.
vec2 sharp_chroma(ivec2 pixel, int axis) {
    int count = textureSize(chroma, 0)[axis];
    float at = (chroma_start + chroma_step * vec2(pixel))[axis] * float(count) - 0.5;
    vec3 samples[2 * LOBES];
    for (int tap = 0; tap < 2 * LOBES; tap++) {
        pixel[axis] = clamp(int(floor(at)) + tap + 1 - LOBES, 0, count - 1);
        samples[tap] = vec3(texelFetch(chroma, pixel, 0).rg, 0.0);
#if !PAIRED_CHROMA
        samples[tap].y = texelFetch(red_chroma, pixel, 0).r;
#endif
    }
    return enlarged(samples, fract(at), 0.0).xy;
}
