/** Colours are looked up for each pixel, so that a nodal field shows its true contours. */

import { DataTexture, DoubleSide, LinearFilter, NearestFilter, ShaderMaterial } from 'three';

const vertexShader = `
  attribute float value;
  attribute float beyond;
  varying float vValue;
  varying float vBeyond;
  varying vec3 vPlace;
  void main() {
    vValue = value;
    vBeyond = beyond;
    vPlace = (modelViewMatrix * vec4(position, 1.0)).xyz;
    gl_Position = projectionMatrix * vec4(vPlace, 1.0);
  }`;

const faceShader = `
  uniform sampler2D palette;
  uniform float colours;
  uniform float relief;
  varying float vValue;
  varying float vBeyond;
  varying vec3 vPlace;
  void main() {
    if (vBeyond > 0.0) discard;
    vec3 normal = normalize(cross(dFdx(vPlace), dFdy(vPlace)));
    float light = 0.55 * normal.z + 0.55 * max(0.0, dot(normal, vec3(-0.42, 0.62, 0.66)));
    float place = (0.5 + clamp(vValue, 0.0, 1.0) * (colours - 1.0)) / colours;
    vec3 colour = texture2D(palette, vec2(place, 0.5)).rgb;
    gl_FragColor = vec4(colour * (1.0 - relief * (0.92 - light)), 1.0);
  }`;

const lineShader = `
  uniform vec4 ink;
  varying float vBeyond;
  void main() {
    if (vBeyond > 0.0) discard;
    gl_FragColor = ink;
  }`;

/** Values from 0 to 1 run through `colours`: smoothly for a field, and in steps for groups. */
export function faceMaterial(colours: readonly string[], smooth: boolean): ShaderMaterial {
  const bytes = colours.flatMap((hex) => [
    ...[1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)),
    255,
  ]);
  const palette = new DataTexture(Uint8Array.from(bytes), colours.length, 1);
  palette.magFilter = palette.minFilter = smooth ? LinearFilter : NearestFilter;
  palette.needsUpdate = true;
  return new ShaderMaterial({
    vertexShader,
    fragmentShader: faceShader,
    uniforms: {
      palette: { value: palette },
      colours: { value: colours.length },
      // Deep shadows would falsify the colour bar.
      relief: { value: smooth ? 0.42 : 0.66 },
    },
    side: DoubleSide,
    polygonOffset: true,
    polygonOffsetFactor: 1,
    polygonOffsetUnits: 1,
  });
}

export function lineMaterial(ink: readonly number[]): ShaderMaterial {
  const uniforms = { ink: { value: ink } };
  return new ShaderMaterial({
    vertexShader,
    fragmentShader: lineShader,
    uniforms,
    transparent: true,
  });
}
