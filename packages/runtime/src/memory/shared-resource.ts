interface Releasable {
  release(): void;
}

export interface Holdable {
  hold(): void;
  letGo(): void;
}

const abandoned = new FinalizationRegistry<Releasable>((resource) => resource.release());

/** A device's buffer or code. It is freed once it is released, or forgotten, and no queued work holds it. */
export class SharedResource<Resource extends Releasable> implements Holdable {
  readonly resource: Resource;
  released = false;
  private holders = 0;

  constructor(resource: Resource) {
    this.resource = resource;
    abandoned.register(this, resource, this);
  }

  hold(): void {
    this.holders++;
  }

  letGo(): void {
    if (--this.holders === 0 && this.released) this.free();
  }

  release(): void {
    if (this.released) return;
    this.released = true;
    if (this.holders === 0) this.free();
  }

  private free(): void {
    abandoned.unregister(this);
    this.resource.release();
  }
}
