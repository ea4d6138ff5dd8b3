#version 330 core

// The light that an equirectangular picture holds in a direction.

const float PI = 3.14159265;

uniform sampler2D sky;  // its first row is straight up

in vec3 ray;
out vec4 light;

void main() {
    vec2 at = vec2(atan(ray.x, ray.z) / (2.0 * PI) + 0.5, atan(length(ray.xz), ray.y) / PI);
    light = textureLod(sky, at, 0.0);
}
