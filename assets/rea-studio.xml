<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-reast">
    <comment>Published story</comment>
    <sub-class-of type="application/zip"/>
    <icon name="rea-studio"/>
    <glob pattern="*.reast"/>
  </mime-type>
  <mime-type type="text/x-rea">
    <comment>Rea story</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.rea"/>
  </mime-type>
  <mime-type type="text/x-reac">
    <comment>Rea class module</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.reac"/>
  </mime-type>
  <mime-type type="text/x-loreline">
    <comment>Loreline story</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.lor"/>
  </mime-type>
</mime-info>
