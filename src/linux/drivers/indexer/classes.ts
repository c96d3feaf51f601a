import type { DriverClass } from "../driver.js";

/** For each class, the functions by which a driver registers one (less `devm_`), and the folders of such drivers. */
const SIGNS: Record<DriverClass, readonly [calls: string, folders?: string]> = {
  backlight: ["backlight_device_register"],
  bridge: ["drm_bridge_add|drm_dp_hpd_bridge_(register|add)|drm_aux_bridge_register", "gpu/drm/bridge"],
  camera: ["v4l2_async_register_subdev\\w*", "media/i2c"],
  clock: ["of_clk_add_(hw_)?provider|clk_(hw_)?register\\w*|clkdev_\\w*(add|create)\\w*", "clk"],
  codec: ["snd_soc_(register|add)_component"],
  display: ["drm_dev_register|register_framebuffer"],
  dma: ["of_dma_(controller|router)_register|dma(enginem)?_async_device_register", "dma"],
  ethernet: ["register_netdev", "net/ethernet"],
  extcon: ["extcon_dev_register"],
  gpio: ["gpiochip_add\\w*|gpio_regmap_register|of_mm_gpiochip_add_data", "gpio"],
  hwlock: ["hwspin_lock_register"],
  i2c: ["i2c_(bit_)?add_(numbered_)?(adapter|bus)|i2c_mux_add_adapter", "i2c/(busses|muxes)"],
  iio: ["iio_device_register"],
  interconnect: ["icc_provider_(register|add)|icc_clk_register", "interconnect"],
  iommu: ["iommu_device_register"],
  irq: ["irq_domain_(add|create)_\\w+|regmap_add_irq_chip\\w*|gpio_irq_chip_set_chip", "irqchip"],
  led: ["led_classdev_\\w*register\\w*"],
  mailbox: ["mbox_controller_register"],
  mdio: ["(of_)?mdiobus_register|mdio_mux_init"],
  mmc: ["(mmc|sdhci)_add_host", "mmc/host"],
  mux: ["mux_chip_register"],
  nvmem: ["nvmem_(layout_)?register"],
  panel: ["drm_panel_add", "gpu/drm/panel"],
  pci: ["pci_host_probe|dw_pcie_host_init", "pci/controller"],
  phy: ["of_phy_provider_register\\w*|phy_create|usb_add_phy\\w*", "(usb/)?phy"],
  pinctrl: ["pinctrl_register(_and_init)?", "pinctrl"],
  "power-domain": ["of_genpd_add_provider_\\w+|pm_genpd_init", "pmdomain"],
  "power-supply": ["power_supply_register\\w*"],
  pwm: ["pwmchip_add"],
  regulator: ["regulator_register", "regulator"],
  remoteproc: ["rproc_add"],
  reset: ["reset_controller_register", "reset"],
  rtc: ["rtc_(register_device|device_register)"],
  serial: ["uart_add_one_port|serial8250_register_8250_port"],
  "sound-card": ["snd_(soc_register_card|card_register)"],
  spi: ["spi_register_(controller|master)|spi_bitbang_start"],
  spmi: ["spmi_controller_add"],
  storage: ["scsi_add_host\\w*|mtd_device_(parse_)?register|(device_)?add_disk", "ata|ufs/host|nvme/host"],
  thermal: ["thermal_of_zone_register"],
  timer: ["clockevents_config_and_register"],
  typec: ["typec_(register_port|(mux|switch|retimer)_register)|tcpm_register_port|usb_role_switch_register"],
  usb: ["usb_add_(hcd|gadget\\w*)", "usb/(host|dwc[23]|chipidea|musb)"],
};

const RULES = (Object.keys(SIGNS) as DriverClass[]).map((name) => {
  const [calls, folders] = SIGNS[name];
  return {
    name,
    call: new RegExp(`^_*(?:devm_)?(?:${calls})$`),
    folder: folders === undefined ? undefined : new RegExp(`^drivers/(?:${folders})/`),
  };
});

const ANY_CALL = new RegExp(RULES.map(({ call }) => call.source).join("|"));

export const classOfCall = (name: string): DriverClass | undefined =>
  ANY_CALL.test(name) ? RULES.find(({ call }) => call.test(name))?.name : undefined;

export const classOfFolder = (path: string): DriverClass | undefined =>
  RULES.find(({ folder }) => folder?.test(path))?.name;
