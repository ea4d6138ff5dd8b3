// SMPTE ST 2084. Reference white, 203 cd/m², is 1.
//
// The standard's two powers subtract nearly equal numbers, and so magnify a GPU's error in pow()
// several hundred times. This minimax fit to the light's fourth root is cheaper, and is within
// 0.01% of the light plus 1e−7 cd/m².

const float TOP_SIGNAL = 1.0;

vec3 to_linear(vec3 signal) {
    vec3 s = sqrt(signal);
    vec3 above = s * (0.896875173 + s * (22.704228881 + s * (79.984832367 + s * -16.299300943)));
    vec3 below = 42.230949293 + s * (186.716053565 + s * (-298.307051888 + s * 101.306767015));
    vec3 root = above / (1.0 + s * below);
    return (root * root) * (root * root);
}
