import { Shape, area } from "./shape";

const square: Shape = { width: 2, height: 2 };
export const size: number = area(square);
