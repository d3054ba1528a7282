export function lowest<T>(days: T[], height: (day: T) => number): T | undefined {
  return [...days].sort((a, b) => height(a) - height(b))[0];
}
