# An Open Job Description template: a farm exports the frames in chunks, and then makes the movie.
# Each worker needs hdrplay on its PATH. To try it on one machine, with `pip install openjd-cli`:
#
#   openjd run examples/farm_job.yaml -p Source=shot -p Frames=1001-1100 -p Output=farm
specificationVersion: jobtemplate-2023-09
extensions: [TASK_CHUNKING]
name: hdrplay export {{Param.Frames}}

parameterDefinitions:
  - name: Source
    description: A folder with one sequence, or a pattern in it, or a video. Workers read all of it.
    type: PATH
    dataFlow: IN
  - name: Frames
    description: The first and last frame, as 1001-1100. `hdrplay info` gives them.
    type: STRING
  - name: Output
    description: Gets frames/ and movie.mp4. Finished frames are kept, so give each look its own.
    type: PATH
    objectType: DIRECTORY
    dataFlow: INOUT
  - name: Preset
    description: A preset file. With none, the source has its default look.
    type: PATH
    objectType: FILE
    dataFlow: IN
    default: ""
  - name: Flags
    description: More flags for exporting the frames, such as --size 720p --burn-in --layer diffuse.
    type: STRING
    default: ""
  - name: MovieFlags
    description: More flags for the movie. Without --overwrite, it replaces no file, such as a source.
    type: STRING
    default: ""
  - name: Fps
    description: The rate of adaptation and of the movie, as 24000/1001. Give a video its own.
    type: STRING
    default: "24"
  - name: ChunkSize
    description: Frames for each task. A task also meters the frames on either side of its own.
    type: INT
    minValue: 1
    default: 100

jobEnvironments:
  - name: NoPersonalSettings
    description: A worker's own settings file would change its frames alone.
    variables:
      HDRPLAY_CONFIG_DIR: "{{Session.WorkingDirectory}}"

steps:
  - name: Frames
    parameterSpace:
      taskParameterDefinitions:
        - name: Chunk
          type: CHUNK[INT]
          range: "{{Param.Frames}}"
          chunks:
            defaultTaskCount: "{{Param.ChunkSize}}"
            rangeConstraint: CONTIGUOUS
    script:
      actions:
        onRun:
          command: hdrplay
          args:
            - export
            - "{{Param.Source}}"
            - --into={{Param.Output}}
            - --output=frames/frame.####.png
            - --frames={{Task.Param.Chunk}}
            - --fps={{Param.Fps}}
            - --preset={{Param.Preset}}
            - --flags={{Param.Flags}}
            - --backend=cpu  # Two GPUs can differ by one code.
            - --skip-existing  # A task that is run again goes on where it stopped.
          cancelation: {mode: NOTIFY_THEN_TERMINATE}  # It then removes its unfinished files.

  - name: Movie
    dependencies:
      - dependsOn: Frames
    script:
      actions:
        onRun:
          command: hdrplay  # SDR frames pass through unchanged.
          args:
            - export
            - "{{Param.Output}}/frames/frame.####.png"
            - --into={{Param.Output}}
            - --output=movie.mp4
            - --frames={{Param.Frames}}
            - --fps={{Param.Fps}}
            - --backend=cpu
            - --flags={{Param.MovieFlags}}
          cancelation: {mode: NOTIFY_THEN_TERMINATE}
