/** For curves. They stay apart for readers who confuse red and green. */
const curveColours = [
  '#1f5fbf',
  '#e07b1a',
  '#1b9e8a',
  '#c8385a',
  '#7b58c9',
  '#8a6a3c',
  '#3fa9e0',
  '#6b7685',
  '#a3a619',
  '#d566b8',
];

/** For phases and sections; the first is mostly a matrix. */
export const groupColours = [
  '#b4c3d6',
  '#ee9b3a',
  '#3d7fd1',
  '#35ad96',
  '#d9566f',
  '#9376d6',
  '#d8c84a',
  '#a5825a',
  '#6cc3ea',
  '#7d8896',
];

/** For fields, from low to high, and lightest in the middle. */
export const fieldColours = [
  '#2c3792',
  '#2f6fc4',
  '#35a7d6',
  '#5cceb2',
  '#b2e06e',
  '#f7dd4c',
  '#f8a332',
  '#ea5d2a',
  '#b3182b',
];

export const curveColour = (index: number): string => curveColours[index % curveColours.length];
export const groupColour = (index: number): string => groupColours[index % groupColours.length];
