// Display luminance that a local operator has worked out for each pixel.

uniform sampler2D luminance_map;

float display_luminance(float y, ivec2 pixel) {
    return texelFetch(luminance_map, pixel, 0).r;
}
