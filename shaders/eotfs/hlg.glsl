// ITU-R BT.2100 hybrid log-gamma, on a 1000 cd/m² display. Reference white, 203 cd/m², is 1.

#include "numbers.glsl"

const float TOP_SIGNAL = 1.1;  // Cameras use the codes above white.

vec3 to_linear(vec3 signal) {
    const float A = 0.17883277, B = 0.28466892, C = 0.55991073;
    const float SYSTEM_GAMMA = 1.2;
    const vec3 REC2020_WEIGHTS = vec3(0.2627, 0.6780, 0.0593);
    vec3 upper = (exp((signal - C) / A) + B) / 12.0;
    vec3 scene = mix(upper, signal * signal / 3.0, lessThanEqual(signal, vec3(0.5)));
    float y = max(dot(scene, REC2020_WEIGHTS), SMALLEST);
    return 1000.0 / 203.0 * pow(y, SYSTEM_GAMMA - 1.0) * scene;
}
