// Each fragment is the mean luminance of one region (Artusi, Bittner, Wimmer and Wilkie 2003).

#include "light.glsl"

uniform isampler2D regions;  // left, top, width, height
uniform int region_taps;     // the most pixels to read, each way

out float mean;

void main() {
    ivec4 region = texelFetch(regions, ivec2(gl_FragCoord.xy), 0);
    ivec2 size = region.zw;
    ivec2 stride = max((size + region_taps - 1) / region_taps, 1);
    float share = 0.5 / float(region_taps * region_taps);  // so that the sum cannot overflow

    float sum = 0.0, count = 0.0;
    for (int y = 0; y < size.y; y += stride.y) {
        for (int x = 0; x < size.x; x += stride.x) {
            Light light = light_at(region.xy + ivec2(x, y));
            sum += light.infinite ? 0.0 : share * max(light.y, 0.0);
            count += light.infinite ? 0.0 : share;
        }
    }
    mean = sum / max(count, share);
}
