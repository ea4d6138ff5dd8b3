// The third axis of a bilateral grid: luminance, moved toward the largest channel.

#include "light.glsl"

uniform float largest_channel_share;

float brightness_of(Light light) {
    return light.y * (1.0 - largest_channel_share) + greatest(light.rgb) * largest_channel_share;
}
