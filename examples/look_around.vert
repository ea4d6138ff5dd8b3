#version 330 core

// One triangle that covers the window, and the direction that each corner looks in.

uniform vec2 half_view;  // tangents of half the field of view, across and up
uniform float yaw, pitch;

out vec3 ray;

vec2 turned(vec2 v, float angle) {
    return vec2(v.x * cos(angle) + v.y * sin(angle), v.y * cos(angle) - v.x * sin(angle));
}

void main() {
    vec2 corner = 4.0 * vec2(gl_VertexID & 1, gl_VertexID >> 1) - 1.0;
    gl_Position = vec4(corner, 0.0, 1.0);
    ray = vec3(corner * half_view, 1.0);
    ray.yz = turned(ray.yz, pitch);
    ray.xz = turned(ray.xz, yaw);
}
