# Builds a small RV64 Linux and its initial RAM disk from Debian's linux-source package.
CROSS ?= riscv64-linux-gnu-
TARBALL ?= /usr/src/linux-source-6.1.tar.xz
OUT ?= ../../build/linux

SOURCE = $(OUT)/src
# The fixed stamps make the image, and so a boot's instruction count, the same after every build.
KBUILD = $(MAKE) -C $(SOURCE) ARCH=riscv CROSS_COMPILE=$(CROSS) KBUILD_BUILD_VERSION=1 \
	KBUILD_BUILD_USER=rvsim KBUILD_BUILD_HOST=rvsim KBUILD_BUILD_TIMESTAMP=1970-01-01

.PHONY: images
.DELETE_ON_ERROR:

images: $(OUT)/Image $(OUT)/initrd.cpio

$(TARBALL):
	$(error $@ is missing; run `make linux-tools` as root, or set TARBALL)

$(SOURCE)/Makefile: | $(TARBALL)
	mkdir -p $(SOURCE)
	tar -xf $(TARBALL) -C $(SOURCE) --strip-components=1

$(OUT)/Image: kernel.config $(SOURCE)/Makefile
	+$(KBUILD) tinyconfig
	cat kernel.config >> $(SOURCE)/.config
	+$(KBUILD) olddefconfig
	+$(KBUILD) Image
	cp $(SOURCE)/arch/riscv/boot/Image $@

$(OUT)/init: init.c
	mkdir -p $(OUT)
	$(CROSS)gcc -O2 -Wall -Wextra -Werror -ffreestanding -nostdlib -static -Wl,--no-relax -o $@ $<

$(OUT)/initrd.cpio: initrd.list $(OUT)/init | $(OUT)/Image
	cd $(OUT) && src/usr/gen_init_cpio -t 0 $(CURDIR)/initrd.list > initrd.cpio
