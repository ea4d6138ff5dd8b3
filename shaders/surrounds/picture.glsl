// The luminance of the picture between the black bars, whose top left pixel is (0, 0).

uniform sampler2D luminances;
uniform ivec4 picture;  // its left, top, width and height in that texture

const float BRIGHTEST_SUMMED = 1.329228e36;  // 2^120

float luminance_at(ivec2 pixel) {
    return texelFetch(luminances, picture.xy + pixel, 0).r;
}

ivec2 within_picture(ivec2 pixel) {
    return clamp(pixel, ivec2(0), picture.zw - 1);
}
