// An S-curve on each channel, which shows the scene's average as grey.

uniform float grey = 0.18;     // 0.02 to 0.9: Shown for the average.
uniform float contrast = 1.2;  // 0.5 to 3

vec3 tonemap(vec3 rgb) {
    vec3 response = pow(rgb / scene_average, vec3(contrast));
    return 1.0 - (1.0 / grey - 1.0) / (response + 1.0 / grey - 1.0);
}
