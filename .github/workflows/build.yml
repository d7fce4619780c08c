name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: windows-latest
          - os: macos-latest
          # The app runs only on a C library as new as the one that built it, so Linux builds inside Debian 12.
          - os: ubuntu-24.04
            container: python:3.11-bookworm
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        if: runner.os != 'Linux'
        with:
          python-version: "3.11"

      - name: Install Qt's system libraries
        if: runner.os == 'Linux'
        run: python -B -c "import run; run.install_system_packages(window=True)"
      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress

      - name: Test
        run: python run.py test
      - name: Build, and self-test the frozen app
        run: python packaging/build.py

      - name: Install the package and self-test it
        if: runner.os == 'Linux'
        run: |
          apt-get install -y ./dist/*.deb
          mixchoice self-test
      - name: Install silently, self-test and uninstall
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $folder = "$env:RUNNER_TEMP\Dégustation à deux"
          Start-Process (Get-Item dist\*-setup.exe).FullName -ArgumentList "/S /D=$folder" -Wait
          foreach ($name in "mixchoice.exe", "mixchoice-app.exe") {
            $process = Start-Process "$folder\$name" -ArgumentList "self-test" -NoNewWindow -Wait -PassThru
            if ($process.ExitCode) { throw "$name failed its self-test" }
          }
          Set-Content "$folder\kept.mixchoice" "{}"
          Start-Process "$folder\mixchoice-uninstall.exe" -ArgumentList "/S" -Wait
          if (Test-Path "$folder\mixchoice.exe") { throw "The uninstaller left the program" }
          if (-not (Test-Path "$folder\kept.mixchoice")) { throw "The uninstaller removed a study" }

      - uses: actions/upload-artifact@v7
        with:
          name: MixChoice-${{ runner.os }}
          path: dist/
          if-no-files-found: error
