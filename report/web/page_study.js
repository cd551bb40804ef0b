// The results that are in a viewer page, which has grand averages and maps too.
import { blockText } from "./blocks.js";
import { Overview } from "./maps/overview.js";
import { Study } from "./study.js";

export class PageStudy extends Study {
  constructor() {
    super(blockText);
    this.overview = new Overview(this.contents.axes);
  }
}
