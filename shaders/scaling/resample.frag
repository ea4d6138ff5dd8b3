// Display values at another length along one axis, and then dithered.
//
// ACROSS   whether that axis is the horizontal one
// NEAREST  whether to take the nearest pixel. If not, the filter is the sharp one.
// SHRINK   whether the length is less than the source's

#include "placement.glsl"
#include "quantise.glsl"
#include "scaling/lanczos.glsl"

uniform sampler2D source;
uniform ivec2 lengths;  // in pixels: the source's, and the placed frame's
uniform int first_row;  // the row of the placed frame that is the source's first, if ACROSS
// A placed pixel in view, the source pixel before its centre, and how far past that it is.
// Distances are whole numbers of 1 / (2 · placed length) source pixels, so ties fall exactly.
uniform ivec3 anchor;

out vec4 fragment;

vec3 source_at(int along, ivec2 pixel) {
    along = clamp(along, 0, lengths[0] - 1);
#if ACROSS
    return texelFetch(source, ivec2(along, pixel.y - first_row), 0).rgb;
#else
    return texelFetch(source, ivec2(pixel.x, along), 0).rgb;
#endif
}

vec3 resampled(ivec2 pixel) {
    int unit = 2 * lengths[1];
    uint travelled = uint(anchor[2]) + uint(2 * lengths[0]) * uint(pixel[1 - ACROSS] - anchor[0]);
    int before = anchor[1] + int(travelled / uint(unit)), past = int(travelled % uint(unit));
#if NEAREST
    return source_at(before + int(2 * past >= unit), pixel);
#elif SHRINK
    int lobe = 2 * lengths[0], reach = LOBES * lobe;
    int first = max(before - (reach - past) / unit, 0);
    int last = min(before + (reach + past) / unit, lengths[0] - 1);
    vec4 sum = vec4(0.0);
    vec3 low = vec3(1.0), high = vec3(0.0), flank_low = low, flank_high = high;
    for (int tap = first; tap <= last; tap++) {
        int offset = (tap - before) * unit - past;
        vec3 value = source_at(tap, pixel);
        sum += lanczos(float(offset) / float(lobe)) * vec4(value, 1.0);
        if (abs(offset) < lobe) {
            low = min(low, value);
            high = max(high, value);
        } else if (abs(offset) < lobe + unit) {
            flank_low = min(flank_low, value);
            flank_high = max(flank_high, value);
        }
    }
    low -= PEAK_SHARE * max(flank_low - low, 0.0);
    high += PEAK_SHARE * max(high - flank_high, 0.0);
    return clamp(sum.rgb / sum.a, low, high);
#else
    vec3 pixels[2 * LOBES];
    for (int tap = 0; tap < 2 * LOBES; tap++) {
        pixels[tap] = source_at(before + tap + 1 - LOBES, pixel);
    }
    float stride = float(lengths[0]) / float(lengths[1]);
    return enlarged(pixels, float(past) / float(unit), (1.0 - stride * stride) / 24.0);
#endif
}

void main() {
    ivec2 pixel = placed_pixel();
    fragment = quantised(clamp(resampled(pixel), 0.0, 1.0), pixel);
}
