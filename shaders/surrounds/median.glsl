// The mean of the two middle values of 10×10 pixels, which are mirrored at the picture's edges.
//
// A range is halved until its middle has 50 values on each side. Its ends move to values that occur,
// so that takes about eight rounds. Floats that are not negative are in the same order as their bits.

#include "surrounds/picture.glsl"

int bits_at(ivec2 corner, int index) {
    ivec2 size = picture.zw, at = corner + ivec2(index % 10, index / 10);
    at = max(at, -1 - at) % (2 * size);
    return floatBitsToInt(luminance_at(min(at, 2 * size - 1 - at))) & 0x7FFFFFFF;
}

int least_of(ivec4 v) {
    return min(min(v.x, v.y), min(v.z, v.w));
}

int greatest_of(ivec4 v) {
    return max(max(v.x, v.y), max(v.z, v.w));
}

float surround_at(ivec2 pixel, float y) {
    const int MOST = 0x7FFFFFFF;
    ivec4 window[25];
    ivec4 least = ivec4(MOST), most = ivec4(0);
    for (int i = 0; i < 25; i++) {
        for (int j = 0; j < 4; j++) window[i][j] = bits_at(pixel - 4, 4 * i + j);
        least = min(least, window[i]);
        most = max(most, window[i]);
    }

    int low = least_of(least), high = greatest_of(most);
    while (low < high) {
        int middle = low + (high - low) / 2;
        ivec4 over = ivec4(0), below = ivec4(0), above = ivec4(MOST);
        for (int i = 0; i < 25; i++) {
            ivec4 is_over = (middle - window[i]) >> 31;  // every bit set, or none
            over -= is_over;
            below = max(below, window[i] & ~is_over);
            above = min(above, (window[i] | ~is_over) & MOST);
        }
        int count = over.x + over.y + over.z + over.w;
        if (count == 50) {
            return 0.5 * intBitsToFloat(greatest_of(below)) + 0.5 * intBitsToFloat(least_of(above));
        }
        low = count > 50 ? least_of(above) : low;
        high = count > 50 ? high : greatest_of(below);
    }
    return intBitsToFloat(low);
}
