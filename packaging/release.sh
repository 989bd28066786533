#!/usr/bin/env bash
# usage: release.sh DIRECTORY VERSION OS/ARCH...
# Writes an archive for each host, a .deb for each Linux host, and SHA256SUMS.
# The same commit and Go version give the same bytes.
set -euo pipefail
[[ $# -ge 3 && $2 =~ ^[0-9][0-9A-Za-z.+-]*$ ]] || {
	echo "usage: $0 DIRECTORY VERSION OS/ARCH...; the version starts with a digit" >&2
	exit 1
}
mkdir -p "$1"
out=$(cd "$1" && pwd) version=$2
shift 2
cd "$(dirname "$0")/.."

umask 022
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/out"
: "${SOURCE_DATE_EPOCH:=$(git log -1 --format=%ct 2>/dev/null || date +%s)}"
export SOURCE_DATE_EPOCH CGO_ENABLED=0 LC_ALL=C TZ=UTC

build() { go build -trimpath -buildvcs=false -ldflags "-s -w -X main.version=$version" -o "$1" ./cmd/rvsim; }

# put MODE DIRECTORY FILE...
put() { install -D -m "$1" -t "$2" "${@:3}"; }

# write_common DIRECTORY writes the files that are the same on every host.
write_common() {
	local dir=$1 tool=$work/rvsim
	build "$tool"
	shopt -s nullglob
	put 644 "$dir" LICENSE ./*.md
	shopt -u nullglob
	put 644 "$dir/docs" docs/*.*
	put 644 "$dir/examples" packaging/examples/{README.md,debug.gdb,*.bat} testdata/{hello,integer,sort,double}.rv*.elf
	put 755 "$dir/examples" packaging/examples/*.sh
	put 644 "$dir/examples/src" testdata/src/{hello,integer,sort,double,harness,linux,memory,text}.c \
		testdata/src/{guest.h,workload.h,start.S,user.ld}
	put 644 "$dir/examples/sums" testdata/sums/{integer,sort,double}.inc
	# The manual names these files by their paths in the source.
	local file
	for file in testdata/{README.md,*.elf,src/*,sums/*,board/*.*} examples/ci/* examples/popcount/main.go sim/example_test.go; do
		put "$([[ $file == *.sh ]] && echo 755 || echo 644)" "$dir/${file%/*}" "$file"
	done
	sed -i 's/$/\r/' "$dir"/examples/*.bat
	mkdir "$dir/completions"
	"$tool" manpage >"$dir/rvsim.1"
	"$tool" completion bash >"$dir/completions/rvsim.bash"
	"$tool" completion zsh >"$dir/completions/_rvsim"
	"$tool" completion fish >"$dir/completions/rvsim.fish"
	"$tool" completion powershell >"$dir/completions/rvsim.ps1"
}

# Prints the licences of Go and of each module that is linked for GOOS and GOARCH.
other_licences() {
	local name dir files
	{
		echo "Go $(go env GOROOT)"
		go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}} {{.Dir}}{{end}}{{end}}' ./cmd/rvsim | sort -u
	} | while read -r name dir; do
		files=$(find -H "$dir" -maxdepth 1 -type f -iregex '.*/\(licen[cs]e\|notice\|patents\)[^/]*' | sort)
		[[ $files ]] || { echo "$name has no licence file in $dir" >&2; exit 1; }
		printf '======== %s\n\n' "$name"
		xargs -d '\n' sed -s '$G' <<<"$files"
	done
}

# write_deb TREE ARCH rearranges an archive's tree as Debian wants it.
write_deb() {
	local root=$work/deb-$2
	local share=$root/usr/share
	local doc=$share/doc/rvsim
	mkdir -p "$root"/{DEBIAN,usr/bin} "$share"/{doc,man/man1,bash-completion/completions}
	cp -R "$1" "$doc"
	mv "$doc/rvsim" "$root/usr/bin"
	gzip -9n <"$doc/rvsim.1" >"$share/man/man1/rvsim.1.gz"
	mv "$doc/completions/rvsim.bash" "$share/bash-completion/completions/rvsim"
	put 644 "$share/zsh/vendor-completions" "$doc/completions/_rvsim"
	put 644 "$share/fish/vendor_completions.d" "$doc/completions/rvsim.fish"
	cat "$doc"/{LICENSE,THIRD-PARTY-LICENSES} >"$doc/copyright"
	rm -r "$doc"/{rvsim.1,completions,LICENSE,THIRD-PARTY-LICENSES} "$doc"/examples/*.bat
	ln -s copyright "$doc/LICENSE" # README.md links to this name.
	(cd "$root" && find usr -type f | sort | xargs -d '\n' md5sum >DEBIAN/md5sums)
	# A tilde makes Debian sort a pre-release before its release.
	sed "s/@VERSION@/${version//-/\~}/; s/@ARCH@/$2/; s/@SIZE@/$(du -sk --apparent-size "$root/usr" | cut -f1)/" \
		packaging/debian-control >"$root/DEBIAN/control"
	dpkg-deb --root-owner-group -Zgzip --build "$root" "$work/out/rvsim_${version}_$2.deb" >/dev/null
}

write_common "$work/common"
for host; do
	export GOOS=${host%/*} GOARCH=${host#*/}
	name=rvsim-$version-$GOOS-$GOARCH
	cp -R "$work/common" "$work/$name"
	build "$work/$name/"
	other_licences >"$work/$name/THIRD-PARTY-LICENSES"
	find "$work/$name" -exec touch -d "@$SOURCE_DATE_EPOCH" {} +
	if [[ $GOOS == windows ]]; then
		(cd "$work" && find "$name" | sort | zip -qX -@ "out/$name.zip")
	else
		tar -C "$work" --sort=name --owner=0 --group=0 --numeric-owner -czf "$work/out/$name.tar.gz" "$name"
	fi
	if [[ $GOOS == linux ]]; then
		write_deb "$work/$name" "$GOARCH"
	fi
done
cd "$work/out"
sha256sum rvsim* | tee SHA256SUMS
mv ./* "$out"
