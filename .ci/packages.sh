# Sourced by the scripts that install packages from Debian or conda-forge.

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

apt_get() {
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 -o Acquire::Retries=3 "$@"
}

# An unreachable third-party source must not stop us; if Debian's own is missing, the install says so.
apt_update() {
    apt_get update || true
}

install_missing() {
    local package missing=()
    for package; do
        [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    apt_update
    apt_get install -y --no-install-recommends "${missing[@]}" >/dev/null
}

# conda_forge FOLDER ARGUMENTS…: makes an environment there, with pip.
conda_forge() {
    command -v micromamba >/dev/null || { echo "micromamba is missing: install it and put it on PATH" >&2; return 1; }
    micromamba create --quiet --yes --always-copy --override-channels --channel conda-forge --prefix "$@" pip
}
