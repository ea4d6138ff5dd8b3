"""Several sources as one clip, in the order given or as an OpenTimelineIO file has them."""
